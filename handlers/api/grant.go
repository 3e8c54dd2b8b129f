package api

import (
	"net/http"
	"time"

	"github.com/stile-console/stile/handlers/web"
	"github.com/stile-console/stile/internal/fault"
	"github.com/stile-console/stile/models/access"
)

// grantItem is one ticked cell. Apply reads its tick alone, and accepts the rest so that a reply can be sent back.
type grantItem struct {
	access.Tick
	access.CellKey
	Paused    bool       `json:"paused"`
	ExpiresAt *time.Time `json:"expires_at"`
}

type grants struct {
	Items   []grantItem `json:"items"`
	Version *string     `json:"version"`
}

func grantsOf(matrix access.Matrix) grants {
	reply := grants{Items: []grantItem{}, Version: new(matrix.Version())}
	for _, cell := range matrix.Ticked() {
		item := grantItem{Tick: cell.Tick(), CellKey: cell.CellKey, Paused: cell.Paused(), ExpiresAt: cell.Sources.ExpiresAt()}
		reply.Items = append(reply.Items, item)
	}
	return reply
}

// GrantList gives what a user has, from any source.
func GrantList(c *web.Context) error {
	user, err := c.Accounts.Get(c.Ctx, c.ID("id"))
	if err != nil {
		return err
	}
	matrix, err := c.Access.Matrix(c.Ctx, user.ID)
	if err != nil {
		return err
	}
	return c.Reply(http.StatusOK, grantsOf(matrix))
}

// GrantApply is the hard cut.
func GrantApply(c *web.Context) error {
	var input grants
	if err := c.ReadJSON(&input); err != nil {
		return err
	}
	if input.Items == nil {
		return fault.Invalid("items", "This is required. Send an empty list to clear every grant.")
	}
	ticks := make([]access.Tick, len(input.Items))
	for i, item := range input.Items {
		ticks[i] = item.Tick
	}
	matrix, err := c.Access.Apply(c.Ctx, c.ID("id"), ticks, input.Version)
	if err != nil {
		return err
	}
	return c.Reply(http.StatusOK, grantsOf(matrix))
}

type explanation struct {
	Allowed bool           `json:"allowed"`
	Sources access.Sources `json:"sources"`
	Blocked access.Sources `json:"blocked"`
}

// AccessExplain says whether a user may use a resource, and why.
func AccessExplain(c *web.Context) error {
	query := c.Query()
	resource := query.Resource()
	if err := query.Err(); err != nil {
		return err
	}
	user, err := c.Accounts.Get(c.Ctx, c.ID("id"))
	if err != nil {
		return err
	}
	sources, err := c.Access.Explain(c.Ctx, user.ID, resource)
	if err != nil {
		return err
	}
	return c.Reply(http.StatusOK, explanation{
		Allowed: sources.Allowed(),
		Sources: sources.With(access.Gives),
		Blocked: sources.With(access.IsExcluded, access.TeamIsStopped, access.IsExpired, access.IsRevoked),
	})
}
