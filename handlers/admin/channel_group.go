package admin

import (
	"context"
	"slices"

	"github.com/a-h/templ"

	"github.com/stile-console/stile/handlers/web"
	"github.com/stile-console/stile/models/channel"
	"github.com/stile-console/stile/models/db"
	view "github.com/stile-console/stile/views/admin"
)

const (
	channelGroupsPath = "/admin/channel-groups"
	modelRoutesPath   = channelGroupsPath + "/routes"
)

// ChannelGroupList lists the pools of channels.
func ChannelGroupList(c *web.Context) error {
	return showWithCatalog(c, c.Channels.ListGroups, view.ChannelGroups)
}

// ChannelGroupSave adds or changes a pool.
func ChannelGroupSave(c *web.Context) error {
	form := c.Form()
	input := channel.GroupInput{Name: form.Given("name"), ChannelIDs: new(form.IDs("channel_ids")), Version: form.Version()}
	group, err := createOrUpdate(c, form, input, c.Channels.CreateGroup, c.Channels.UpdateGroup)
	if err != nil {
		return err
	}
	return c.Back(channelGroupsPath, "Saved %s.", group.Name)
}

// ChannelGroupDelete deletes a pool.
func ChannelGroupDelete(c *web.Context) error {
	if err := c.Channels.DeleteGroup(c.Ctx, c.ID("id")); err != nil {
		return err
	}
	return c.Back(channelGroupsPath, "The group is deleted.")
}

// ModelRouteList lists the routes of models to pools.
func ModelRouteList(c *web.Context) error {
	return showWithCatalog(c, c.Channels.ListRoutes, view.ModelRoutes)
}

// ModelRouteSave adds or changes a route.
func ModelRouteSave(c *web.Context) error {
	form := c.Form()
	chosen := slices.DeleteFunc(form.IDs("group_ids"), func(id int64) bool { return id == 0 })
	input := channel.RouteInput{Pattern: form.Given("pattern"), GroupIDs: &chosen, Version: form.Version()}
	route, err := createOrUpdate(c, form, input, c.Channels.CreateRoute, c.Channels.UpdateRoute)
	if err != nil {
		return err
	}
	return c.Back(modelRoutesPath, "Saved %s.", route.Pattern)
}

// ModelRouteDelete deletes a route.
func ModelRouteDelete(c *web.Context) error {
	if err := c.Channels.DeleteRoute(c.Ctx, c.ID("id")); err != nil {
		return err
	}
	return c.Back(modelRoutesPath, "The route is deleted.")
}

func showWithCatalog[Row any](c *web.Context, list func(context.Context, string, db.Paging) (db.Page[Row], error), page func(db.Page[Row], *channel.Catalog) templ.Component) error {
	catalog, err := c.Channels.Catalog(c.Ctx)
	if err != nil {
		return err
	}
	return web.ShowList(c, list, func(rows db.Page[Row]) templ.Component { return page(rows, catalog) })
}

// createOrUpdate hands a form's input to the model: as a change where the path has an id, and else as a new row.
func createOrUpdate[Input, Row any](c *web.Context, form *web.Input, input Input,
	create func(context.Context, Input) (Row, error), update func(context.Context, int64, Input) (Row, error),
) (row Row, err error) {
	if err := form.Err(); err != nil {
		return row, err
	}
	if id := c.ID("id"); id != 0 {
		return update(c.Ctx, id, input)
	}
	return create(c.Ctx, input)
}
