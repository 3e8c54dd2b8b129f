package web

import (
	"context"

	"github.com/stile-console/stile/models/db"
)

// Listed reads the page that the query asks for, with the filter that read takes from it.
func Listed[Filter, Item any](c *Context, read func(*Input) Filter, list func(context.Context, Filter, db.Paging) (db.Page[Item], error)) (db.Page[Item], error) {
	query := c.Query()
	filter, paging := read(query), query.Paging()
	if err := query.Err(); err != nil {
		return db.Page[Item]{}, err
	}
	return list(c.Ctx, filter, paging)
}

// Searched is Listed for a list whose only filter is q.
func Searched[Item any](c *Context, list func(context.Context, string, db.Paging) (db.Page[Item], error)) (db.Page[Item], error) {
	return Listed(c, func(query *Input) string { return query.Text("q") }, list)
}

// SearchedIn is Searched for a list that belongs to something.
func SearchedIn[Owner, Item any](c *Context, owner Owner, list func(context.Context, Owner, string, db.Paging) (db.Page[Item], error)) (db.Page[Item], error) {
	return Searched(c, func(ctx context.Context, search string, paging db.Paging) (db.Page[Item], error) {
		return list(ctx, owner, search, paging)
	})
}
