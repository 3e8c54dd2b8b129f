package web

import (
	"context"

	"github.com/a-h/templ"

	"github.com/stile-console/stile/models/db"
)

// ShowList answers with a list page whose only filter is its search.
func ShowList[T any](c *Context, list func(ctx context.Context, search string, paging db.Paging) (db.Page[T], error), page func(db.Page[T]) templ.Component) error {
	query := c.Query()
	paging := query.Paging()
	if err := query.Err(); err != nil {
		return err
	}
	items, err := list(c.Ctx, query.Text("q"), paging)
	if err != nil {
		return err
	}
	return c.Show(page(items))
}
