package admin

import (
	"errors"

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
	teams, err := web.Listed(c, (*web.Input).TeamFilter, c.Teams.List)
	if err != nil {
		return err
	}
	return c.Show(view.Teams(teams))
}

// TeamShow shows a team.
func TeamShow(c *web.Context) error {
	team, teamErr := c.Teams.Get(c.Ctx, c.ID("id"))
	members, membersErr := web.SearchedIn(c, team.ID, c.Teams.Members)
	benefits, benefitsErr := c.Plans.Benefits(c.Ctx, access.OfTeam(team.ID))
	impact, impactErr := c.Access.ImpactOfTeam(c.Ctx, team.ID)
	if err := errors.Join(teamErr, membersErr, benefitsErr, impactErr); err != nil {
		return err
	}
	return c.Show(view.Team(team, members, benefits, impact))
}

// TeamCreate adds a team.
func TeamCreate(c *web.Context) error {
	team, err := web.Submit(c, teamInput, func(in team.Input) (team.Team, error) {
		owner, err := c.Access.FindSubject(c.Ctx, "owner", access.SubjectUser, c.Form().Text("owner"))
		if err != nil {
			return team.Team{}, err
		}
		in.OwnerID = &owner.SubjectID
		return c.Teams.Create(c.Ctx, in)
	})
	return c.DoneUnless(err, ui.Path("/admin/teams/%d", team.ID), "The team is added.")
}

// TeamUpdate changes a team.
func TeamUpdate(c *web.Context) error {
	return c.DoneUnless(web.Save(c, teamInput, c.Teams.Update), teamPath(c), "Saved.")
}

// TeamSetStatus suspends or resumes a team.
func TeamSetStatus(c *web.Context) error {
	read := func(form *web.Input) team.Input {
		return team.Input{Status: new(web.Choice(form, "status", team.Active, team.Suspended))}
	}
	return c.DoneUnless(web.Save(c, read, c.Teams.Update), teamPath(c), "Saved.")
}

// TeamDelete ends a team.
func TeamDelete(c *web.Context) error {
	return c.DoneUnless(c.Teams.Delete(c.Ctx, c.ID("id")), "/admin/teams", "Deleted.")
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
	return c.DoneUnless(err, teamPath(c), "The member is added.")
}

// TeamSetRole changes a member's role, or hands the team over.
func TeamSetRole(c *web.Context) error {
	_, err := c.Teams.SetRole(c.Ctx, team.AsRoot, c.ID("id"), c.ID("user_id"), team.Role(c.Form().Text("role")))
	return c.DoneUnless(err, teamPath(c), "Saved.")
}

// TeamRemoveMember takes a member out.
func TeamRemoveMember(c *web.Context) error {
	return c.DoneUnless(c.Teams.RemoveMember(c.Ctx, team.AsRoot, c.ID("id"), c.ID("user_id")), teamPath(c), "Removed.")
}

func teamInput(form *web.Input) team.Input {
	return team.Input{Name: form.Given("name"), Slug: form.Given("slug"), MaxMembers: form.GivenInt("max_members"), Version: form.Version()}
}
