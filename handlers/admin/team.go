package admin

import (
	"github.com/stile-console/stile/handlers/web"
	"github.com/stile-console/stile/internal/fault"
	"github.com/stile-console/stile/models/access"
	"github.com/stile-console/stile/models/team"
	view "github.com/stile-console/stile/views/admin"
	"github.com/stile-console/stile/views/ui"
)

func teamPath(c *web.Context) string { return ui.Path("/admin/teams/%d", c.ID("id")) }

// TeamList lists teams.
func TeamList(c *web.Context) error {
	query := c.Query()
	filter := query.TeamFilter()
	paging := query.Paging()
	if err := query.Err(); err != nil {
		return err
	}
	teams, err := c.Teams.List(c.Ctx, filter, paging)
	if err != nil {
		return err
	}
	return c.Show(view.Teams(teams))
}

// TeamShow shows a team.
func TeamShow(c *web.Context) error {
	team, err := c.Teams.Get(c.Ctx, c.ID("id"))
	if err != nil {
		return err
	}
	paging, err := c.Paging()
	if err != nil {
		return err
	}
	members, err := c.Teams.Members(c.Ctx, team.ID, c.Search(), paging)
	if err != nil {
		return err
	}
	benefits, err := c.Plans.Benefits(c.Ctx, access.OfTeam(team.ID))
	if err != nil {
		return err
	}
	impact, err := c.Access.ImpactOfTeam(c.Ctx, team.ID)
	if err != nil {
		return err
	}
	return c.Show(view.Team(team, members, benefits, impact))
}

// TeamCreate adds a team.
func TeamCreate(c *web.Context) error {
	form := c.Form()
	input := teamInput(form)
	if err := form.Err(); err != nil {
		return err
	}
	owner, err := c.Access.FindSubject(c.Ctx, "owner", access.SubjectUser, form.Text("owner"))
	if err != nil {
		return err
	}
	input.OwnerID = &owner.SubjectID
	created, err := c.Teams.Create(c.Ctx, input)
	if err != nil {
		return err
	}
	return c.Done(ui.Path("/admin/teams/%d", created.ID), "The team is added.")
}

// TeamUpdate changes a team.
func TeamUpdate(c *web.Context) error {
	form := c.Form()
	input := teamInput(form)
	if err := form.Err(); err != nil {
		return err
	}
	if _, err := c.Teams.Update(c.Ctx, c.ID("id"), input); err != nil {
		return err
	}
	return c.Done(teamPath(c), "Saved.")
}

// TeamSetStatus suspends or resumes a team.
func TeamSetStatus(c *web.Context) error {
	form := c.Form()
	status := web.Choice(form, "status", team.Active, team.Suspended)
	if err := form.Err(); err != nil {
		return err
	}
	if _, err := c.Teams.Update(c.Ctx, c.ID("id"), team.Input{Status: &status}); err != nil {
		return err
	}
	return c.Done(teamPath(c), "Saved.")
}

// TeamDelete ends a team.
func TeamDelete(c *web.Context) error {
	if err := c.Teams.Delete(c.Ctx, c.ID("id")); err != nil {
		return err
	}
	return c.Done("/admin/teams", "Deleted.")
}

// TeamAddMember puts a user in a team.
func TeamAddMember(c *web.Context) error {
	form := c.Form()
	user, err := c.Access.FindSubject(c.Ctx, "username", access.SubjectUser, form.Text("username"))
	if err != nil {
		return err
	}
	_, err = c.Teams.AddMember(c.Ctx, c.ID("id"), user.SubjectID, team.Role(form.Text("role")))
	if failure := fault.From(err); failure != nil && failure.Field == "user_id" {
		return failure.At("username")
	}
	if err != nil {
		return err
	}
	return c.Done(teamPath(c), "The member is added.")
}

// TeamSetRole changes a member's role, or hands the team over.
func TeamSetRole(c *web.Context) error {
	if _, err := c.Teams.SetRole(c.Ctx, team.AsRoot, c.ID("id"), c.ID("user_id"), team.Role(c.Form().Text("role"))); err != nil {
		return err
	}
	return c.Done(teamPath(c), "Saved.")
}

// TeamRemoveMember takes a member out.
func TeamRemoveMember(c *web.Context) error {
	if err := c.Teams.RemoveMember(c.Ctx, team.AsRoot, c.ID("id"), c.ID("user_id")); err != nil {
		return err
	}
	return c.Done(teamPath(c), "Removed.")
}

func teamInput(form *web.Input) team.Input {
	return team.Input{Name: form.Given("name"), Slug: form.Given("slug"), MaxMembers: form.GivenInt("max_members"), Version: form.Version()}
}
