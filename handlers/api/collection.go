package api

import (
	"context"

	"github.com/stile-console/stile/handlers/web"
	"github.com/stile-console/stile/models/db"
)

// Collection adds the five routes of a collection whose rules are all in its model.
func Collection[Row, Input any](r web.Group, path string,
	list func(ctx context.Context, search string, paging db.Paging) (db.Page[Row], error),
	read func(ctx context.Context, id int64) (Row, error),
	create func(ctx context.Context, input Input) (Row, error),
	update func(ctx context.Context, id int64, input Input) (Row, error),
	remove func(ctx context.Context, id int64) error,
) {
	r.Get(path, func(c *web.Context) error { return c.Answer(web.Searched(c, list)) })
	r.Post(path, func(c *web.Context) error { return web.Create(c, create) })
	r.Get(path+"/:id", func(c *web.Context) error { return c.Answer(read(c.Ctx, c.ID("id"))) })
	r.Patch(path+"/:id", func(c *web.Context) error { return web.Update(c, update) })
	r.Delete(path+"/:id", func(c *web.Context) error { return c.Deleted(remove(c.Ctx, c.ID("id"))) })
}
