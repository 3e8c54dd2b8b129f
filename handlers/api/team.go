package api

import (
	"context"

	"github.com/stile-console/stile/handlers/web"
	"github.com/stile-console/stile/models/access"
)

// TeamList lists teams.
func TeamList(c *web.Context) error {
	return c.Answer(web.Listed(c, (*web.Input).TeamFilter, c.Access.Teams))
}

// TeamCreate adds a team.
func TeamCreate(c *web.Context) error { return web.Create(c, c.Access.CreateTeam) }

// TeamShow reads a team.
func TeamShow(c *web.Context) error { return c.Answer(c.Access.Team(c.Ctx, c.ID("id"))) }

// TeamUpdate changes a team.
func TeamUpdate(c *web.Context) error { return web.Update(c, c.Access.UpdateTeam) }

// TeamDelete ends a team.
func TeamDelete(c *web.Context) error { return c.Deleted(c.Access.DeleteTeam(c.Ctx, c.ID("id"))) }

// TeamMembers lists a team's members.
func TeamMembers(c *web.Context) error {
	team, err := c.Access.Team(c.Ctx, c.ID("id"))
	if err != nil {
		return err
	}
	return c.Answer(web.SearchedIn(c, team.ID, c.Access.Members))
}

type onlyRole struct {
	Role access.Role `json:"role"`
}

// TeamAddMember puts a user in a team.
func TeamAddMember(c *web.Context) error {
	type newMember struct {
		UserID int64 `json:"user_id"`
		onlyRole
	}
	return web.Create(c, func(ctx context.Context, in newMember) (access.Member, error) {
		return c.Access.AddMember(ctx, c.ID("id"), in.UserID, in.Role)
	})
}

// TeamSetRole changes a member's role.
func TeamSetRole(c *web.Context) error {
	return web.Update(c, func(ctx context.Context, teamID int64, in onlyRole) (access.Member, error) {
		return c.Access.SetRole(ctx, access.AsRoot, teamID, c.ID("user_id"), in.Role)
	})
}

// TeamRemoveMember takes a user out of a team.
func TeamRemoveMember(c *web.Context) error {
	return c.Deleted(c.Access.RemoveMember(c.Ctx, access.AsRoot, c.ID("id"), c.ID("user_id")))
}
