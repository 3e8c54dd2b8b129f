package admin

import (
	"slices"

	"github.com/stile-console/stile/handlers/web"
	"github.com/stile-console/stile/models/channel"
	view "github.com/stile-console/stile/views/admin"
)

const (
	channelGroupsPath = "/admin/channel-groups"
	modelRoutesPath   = channelGroupsPath + "/routes"
)

// ChannelGroupList lists the pools of channels.
func ChannelGroupList(c *web.Context) error {
	paging, err := c.Paging()
	if err != nil {
		return err
	}
	groups, err := c.Channels.ListGroups(c.Ctx, c.Search(), paging)
	if err != nil {
		return err
	}
	catalog, err := c.Channels.Catalog(c.Ctx)
	if err != nil {
		return err
	}
	return c.Show(view.ChannelGroups(groups, catalog))
}

// ChannelGroupCreate adds a pool.
func ChannelGroupCreate(c *web.Context) error {
	form := c.Form()
	input := groupInput(form)
	if err := form.Err(); err != nil {
		return err
	}
	group, err := c.Channels.CreateGroup(c.Ctx, input)
	if err != nil {
		return err
	}
	return c.Back(channelGroupsPath, "Saved %s.", group.Name)
}

// ChannelGroupUpdate changes a pool.
func ChannelGroupUpdate(c *web.Context) error {
	form := c.Form()
	input := groupInput(form)
	if err := form.Err(); err != nil {
		return err
	}
	group, err := c.Channels.UpdateGroup(c.Ctx, c.ID("id"), input)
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
	paging, err := c.Paging()
	if err != nil {
		return err
	}
	routes, err := c.Channels.ListRoutes(c.Ctx, c.Search(), paging)
	if err != nil {
		return err
	}
	catalog, err := c.Channels.Catalog(c.Ctx)
	if err != nil {
		return err
	}
	return c.Show(view.ModelRoutes(routes, catalog))
}

// ModelRouteCreate adds a route.
func ModelRouteCreate(c *web.Context) error {
	form := c.Form()
	input := routeInput(form)
	if err := form.Err(); err != nil {
		return err
	}
	route, err := c.Channels.CreateRoute(c.Ctx, input)
	if err != nil {
		return err
	}
	return c.Back(modelRoutesPath, "Saved %s.", route.Pattern)
}

// ModelRouteUpdate changes a route.
func ModelRouteUpdate(c *web.Context) error {
	form := c.Form()
	input := routeInput(form)
	if err := form.Err(); err != nil {
		return err
	}
	route, err := c.Channels.UpdateRoute(c.Ctx, c.ID("id"), input)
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

func groupInput(form *web.Input) channel.GroupInput {
	return channel.GroupInput{Name: form.Given("name"), ChannelIDs: new(form.IDs("channel_ids")), Version: form.Version()}
}

func routeInput(form *web.Input) channel.RouteInput {
	const notChosen = 0
	chosen := slices.DeleteFunc(form.IDs("group_ids"), func(id int64) bool { return id == notChosen })
	return channel.RouteInput{Pattern: form.Given("pattern"), GroupIDs: &chosen, Version: form.Version()}
}
