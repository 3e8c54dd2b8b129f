package console

import (
	"github.com/stile-console/stile/handlers/web"
	"github.com/stile-console/stile/models/access"
	"github.com/stile-console/stile/models/team"
	view "github.com/stile-console/stile/views/console"
	"github.com/stile-console/stile/views/ui"
)

func teamPath(c *web.Context) string { return ui.Path("/teams/%d", c.ID("id")) }

// TeamList shows the user's teams.
func TeamList(c *web.Context) error {
	teams, err := c.Teams.OfUser(c.Ctx, c.User.ID)
	if err != nil {
		return err
	}
	return c.Show(view.Teams(teams))
}

// TeamShow shows a team to one of its members.
func TeamShow(c *web.Context) error {
	var seat view.TeamSeat
	var err error
	seat.Role, err = c.Teams.RoleIn(c.Ctx, c.ID("id"), c.User.ID)
	if err != nil {
		return err
	}
	paging, err := c.Paging()
	if err != nil {
		return err
	}
	seat.Team, err = c.Teams.Get(c.Ctx, c.ID("id"))
	if err != nil {
		return err
	}
	seat.Members, err = c.Teams.Members(c.Ctx, seat.Team.ID, c.Search(), paging)
	if err != nil {
		return err
	}
	seat.Benefits, err = c.Plans.Benefits(c.Ctx, access.OfTeam(seat.Team.ID))
	if err != nil {
		return err
	}
	if seat.Role.Manages() {
		seat.Invites, err = c.Teams.Invites(c.Ctx, seat.Team.ID)
		if err != nil {
			return err
		}
	}
	return c.Show(view.Team(seat))
}

// TeamInvitation asks whether to join the team of a link.
func TeamInvitation(c *web.Context) error {
	team, err := c.Teams.ByInvite(c.Ctx, c.Param("code"))
	if err != nil {
		return err
	}
	if _, err := c.Teams.RoleIn(c.Ctx, team.ID, c.User.ID); err == nil {
		return c.Done(ui.Path("/teams/%d", team.ID), "You are in this team.")
	}
	return c.Show(view.TeamInvitation(team))
}

// TeamJoin follows an invitation link.
func TeamJoin(c *web.Context) error {
	member, err := c.Teams.Join(c.Ctx, c.User.ID, c.Param("code"))
	if err != nil {
		return err
	}
	return c.Done(ui.Path("/teams/%d", member.TeamID), "You are in this team.")
}

// TeamLeave takes the user out of a team.
func TeamLeave(c *web.Context) error {
	if err := c.Teams.RemoveMember(c.Ctx, c.User.ID, c.ID("id"), c.User.ID); err != nil {
		return err
	}
	return c.Done("/teams", "You have left the team.")
}

// TeamInvite makes an invitation link.
func TeamInvite(c *web.Context) error {
	form := c.Form()
	days := int(form.Int("days"))
	if err := form.Err(); err != nil {
		return err
	}
	if _, err := c.Teams.CreateInvite(c.Ctx, c.User.ID, c.ID("id"), days); err != nil {
		return err
	}
	return c.Done(teamPath(c), "The link is ready to copy.")
}

// TeamEndInvite ends an invitation link.
func TeamEndInvite(c *web.Context) error {
	if err := c.Teams.EndInvite(c.Ctx, c.User.ID, c.ID("id"), c.ID("invite_id")); err != nil {
		return err
	}
	return c.Done(teamPath(c), "The link has ended.")
}

// TeamSetRole changes a member's role, or hands the team over.
func TeamSetRole(c *web.Context) error {
	if _, err := c.Teams.SetRole(c.Ctx, c.User.ID, c.ID("id"), c.ID("user_id"), team.Role(c.Form().Text("role"))); err != nil {
		return err
	}
	return c.Done(teamPath(c), "Saved.")
}

// TeamRemoveMember takes a member out.
func TeamRemoveMember(c *web.Context) error {
	if err := c.Teams.RemoveMember(c.Ctx, c.User.ID, c.ID("id"), c.ID("user_id")); err != nil {
		return err
	}
	return c.Done(teamPath(c), "Removed.")
}
