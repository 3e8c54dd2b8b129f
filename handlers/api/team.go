package api

import (
	"context"

	"github.com/stile-console/stile/handlers/web"
	"github.com/stile-console/stile/models/team"
)

// TeamList lists teams.
func TeamList(c *web.Context) error {
	return c.Answer(web.Listed(c, (*web.Input).TeamFilter, c.Teams.List))
}

// TeamCreate adds a team.
func TeamCreate(c *web.Context) error { return web.Create(c, c.Teams.Create) }

// TeamShow reads a team.
func TeamShow(c *web.Context) error { return c.Answer(c.Teams.Get(c.Ctx, c.ID("id"))) }

// TeamUpdate changes a team.
func TeamUpdate(c *web.Context) error { return web.Update(c, c.Teams.Update) }

// TeamDelete ends a team.
func TeamDelete(c *web.Context) error { return c.Deleted(c.Teams.Delete(c.Ctx, c.ID("id"))) }

// TeamMembers lists a team's members.
func TeamMembers(c *web.Context) error {
	team, err := c.Teams.Get(c.Ctx, c.ID("id"))
	if err != nil {
		return err
	}
	return c.Answer(web.SearchedIn(c, team.ID, c.Teams.Members))
}

type onlyRole struct {
	Role team.Role `json:"role"`
}

// TeamAddMember puts a user in a team.
func TeamAddMember(c *web.Context) error {
	type newMember struct {
		UserID int64 `json:"user_id"`
		onlyRole
	}
	return web.Create(c, func(ctx context.Context, in newMember) (team.Member, error) {
		return c.Teams.AddMember(ctx, c.ID("id"), in.UserID, in.Role)
	})
}

// TeamSetRole changes a member's role.
func TeamSetRole(c *web.Context) error {
	return web.Update(c, func(ctx context.Context, teamID int64, in onlyRole) (team.Member, error) {
		return c.Teams.SetRole(ctx, team.AsRoot, teamID, c.ID("user_id"), in.Role)
	})
}

// TeamRemoveMember takes a user out of a team.
func TeamRemoveMember(c *web.Context) error {
	return c.Deleted(c.Teams.RemoveMember(c.Ctx, team.AsRoot, c.ID("id"), c.ID("user_id")))
}
