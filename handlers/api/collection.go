package api

import (
	"context"
	"net/http"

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
	r.Get(path, func(c *web.Context) error {
		paging, err := c.Paging()
		if err != nil {
			return err
		}
		rows, err := list(c.Ctx, c.Search(), paging)
		if err != nil {
			return err
		}
		return c.Reply(http.StatusOK, rows)
	})
	Editable(r, path, read, create, update)
	r.Delete(path+"/:id", func(c *web.Context) error {
		if err := remove(c.Ctx, c.ID("id")); err != nil {
			return err
		}
		return c.NoContent(http.StatusNoContent)
	})
}

// Editable adds the three routes that create, read and change one row of a collection.
func Editable[Row, Input any](r web.Group, path string,
	read func(ctx context.Context, id int64) (Row, error),
	create func(ctx context.Context, input Input) (Row, error),
	update func(ctx context.Context, id int64, input Input) (Row, error),
) {
	r.Post(path, func(c *web.Context) error {
		var input Input
		if err := c.ReadJSON(&input); err != nil {
			return err
		}
		row, err := create(c.Ctx, input)
		if err != nil {
			return err
		}
		return c.Reply(http.StatusCreated, row)
	})
	r.Get(path+"/:id", func(c *web.Context) error {
		row, err := read(c.Ctx, c.ID("id"))
		if err != nil {
			return err
		}
		return c.Reply(http.StatusOK, row)
	})
	r.Patch(path+"/:id", func(c *web.Context) error {
		var input Input
		if err := c.ReadJSON(&input); err != nil {
			return err
		}
		row, err := update(c.Ctx, c.ID("id"), input)
		if err != nil {
			return err
		}
		return c.Reply(http.StatusOK, row)
	})
}
