package web

import (
	"context"

	"github.com/a-h/templ"

	"github.com/stile-console/stile/models/account"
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

// Paging reads only limit and before_id.
func (c *Context) Paging() (db.Paging, error) {
	query := c.Query()
	paging := query.Paging()
	return paging, query.Err()
}

// ShowList answers with a page that is nothing but a searched list.
func ShowList[Item any](c *Context, list func(context.Context, string, db.Paging) (db.Page[Item], error), page func(db.Page[Item]) templ.Component) error {
	items, err := Searched(c, list)
	if err != nil {
		return err
	}
	return c.Show(page(items))
}

// ShowPaged is ShowList for a list whose filter is already bound.
func ShowPaged[Item any](c *Context, list func(db.Paging) (db.Page[Item], error), page func(db.Page[Item]) templ.Component) error {
	return ShowList(c, func(_ context.Context, _ string, paging db.Paging) (db.Page[Item], error) { return list(paging) }, page)
}

// UserFilter reads the filters that the users page and its API share.
func (in *Input) UserFilter() account.Filter {
	return account.Filter{
		Search: in.Text("q"), Role: Choice(in, "role", account.RoleUser, account.RoleRoot), Status: Choice(in, "status", account.Active, account.Disabled),
	}
}
