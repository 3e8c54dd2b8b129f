package api

import (
	"context"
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

func grantsOf(matrix access.Matrix, err error) (grants, error) {
	reply := grants{Items: []grantItem{}, Version: new(matrix.Version())}
	for _, cell := range matrix.Ticked() {
		reply.Items = append(reply.Items, grantItem{Tick: cell.Tick(), CellKey: cell.CellKey, Paused: cell.Paused(), ExpiresAt: cell.Sources.ExpiresAt()})
	}
	return reply, err
}

// GrantList gives what a user has, from any source.
func GrantList(c *web.Context) error {
	user, err := c.Accounts.Get(c.Ctx, c.ID("id"))
	if err != nil {
		return err
	}
	return c.Answer(grantsOf(c.Access.Matrix(c.Ctx, user.ID)))
}

// GrantApply is the hard cut.
func GrantApply(c *web.Context) error {
	return web.Update(c, func(ctx context.Context, userID int64, in grants) (grants, error) {
		if in.Items == nil {
			return in, fault.Invalid("items", "This is required. Send an empty list to clear every grant.")
		}
		ticks := make([]access.Tick, len(in.Items))
		for i, item := range in.Items {
			ticks[i] = item.Tick
		}
		return grantsOf(c.Access.Apply(ctx, userID, ticks, in.Version))
	})
}

// AccessExplain says whether a user may use a resource, and why.
func AccessExplain(c *web.Context) error {
	user, err := c.Accounts.Get(c.Ctx, c.ID("id"))
	query := c.Query()
	resource := query.Resource()
	if query.Fail(err); query.Err() != nil {
		return query.Err()
	}
	sources, err := c.Access.Explain(c.Ctx, user.ID, resource)
	return c.Answer(struct {
		Allowed bool           `json:"allowed"`
		Sources access.Sources `json:"sources"`
		Blocked access.Sources `json:"blocked"`
	}{sources.Allowed(), sources.With(access.Gives), sources.With(access.IsExcluded, access.TeamIsStopped, access.IsExpired, access.IsRevoked)}, err)
}
