package api

import (
	"net/http"

	"github.com/stile-console/stile/handlers/web"
	"github.com/stile-console/stile/models/team"
)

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
	return c.Reply(http.StatusOK, teams)
}

// TeamCreate adds a team.
func TeamCreate(c *web.Context) error {
	var input team.Input
	if err := c.ReadJSON(&input); err != nil {
		return err
	}
	created, err := c.Teams.Create(c.Ctx, input)
	if err != nil {
		return err
	}
	return c.Reply(http.StatusCreated, created)
}

// TeamShow reads a team.
func TeamShow(c *web.Context) error {
	found, err := c.Teams.Get(c.Ctx, c.ID("id"))
	if err != nil {
		return err
	}
	return c.Reply(http.StatusOK, found)
}

// TeamUpdate changes a team.
func TeamUpdate(c *web.Context) error {
	var input team.Input
	if err := c.ReadJSON(&input); err != nil {
		return err
	}
	updated, err := c.Teams.Update(c.Ctx, c.ID("id"), input)
	if err != nil {
		return err
	}
	return c.Reply(http.StatusOK, updated)
}

// TeamDelete ends a team.
func TeamDelete(c *web.Context) error {
	if err := c.Teams.Delete(c.Ctx, c.ID("id")); err != nil {
		return err
	}
	return c.NoContent(http.StatusNoContent)
}

// TeamMembers lists a team's members.
func TeamMembers(c *web.Context) error {
	found, err := c.Teams.Get(c.Ctx, c.ID("id"))
	if err != nil {
		return err
	}
	paging, err := c.Paging()
	if err != nil {
		return err
	}
	members, err := c.Teams.Members(c.Ctx, found.ID, c.Search(), paging)
	if err != nil {
		return err
	}
	return c.Reply(http.StatusOK, members)
}

type onlyRole struct {
	Role team.Role `json:"role"`
}

// TeamAddMember puts a user in a team.
func TeamAddMember(c *web.Context) error {
	var input struct {
		UserID int64 `json:"user_id"`
		onlyRole
	}
	if err := c.ReadJSON(&input); err != nil {
		return err
	}
	member, err := c.Teams.AddMember(c.Ctx, c.ID("id"), input.UserID, input.Role)
	if err != nil {
		return err
	}
	return c.Reply(http.StatusCreated, member)
}

// TeamSetRole changes a member's role.
func TeamSetRole(c *web.Context) error {
	var input onlyRole
	if err := c.ReadJSON(&input); err != nil {
		return err
	}
	member, err := c.Teams.SetRole(c.Ctx, team.AsRoot, c.ID("id"), c.ID("user_id"), input.Role)
	if err != nil {
		return err
	}
	return c.Reply(http.StatusOK, member)
}

// TeamRemoveMember takes a user out of a team.
func TeamRemoveMember(c *web.Context) error {
	if err := c.Teams.RemoveMember(c.Ctx, team.AsRoot, c.ID("id"), c.ID("user_id")); err != nil {
		return err
	}
	return c.NoContent(http.StatusNoContent)
}
