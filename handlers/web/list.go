package web

import (
	"context"

	"github.com/a-h/templ"

	"github.com/stile-console/stile/models/db"
)

// Paging reads limit and before_id from the query.
func (c *Context) Paging() (db.Paging, error) {
	query := c.Query()
	paging := query.Paging()
	return paging, query.Err()
}

// ShowList answers with a list page whose only filter is its search.
func ShowList[T any](c *Context, list func(ctx context.Context, search string, paging db.Paging) (db.Page[T], error), page func(db.Page[T]) templ.Component) error {
	return ShowPaged(c, func(paging db.Paging) (db.Page[T], error) { return list(c.Ctx, c.QueryParam("q"), paging) }, page)
}

// ShowPaged answers with a list page.
func ShowPaged[T any](c *Context, list func(paging db.Paging) (db.Page[T], error), page func(db.Page[T]) templ.Component) error {
	paging, err := c.Paging()
	if err != nil {
		return err
	}
	items, err := list(paging)
	if err != nil {
		return err
	}
	return c.Show(page(items))
}
