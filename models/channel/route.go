package channel

import (
	"cmp"
	"context"

	"github.com/stile-console/stile/internal/check"
	"github.com/stile-console/stile/internal/fault"
	"github.com/stile-console/stile/models/audit"
	"github.com/stile-console/stile/models/db"
	"github.com/stile-console/stile/models/price"
)

// Route sends the models that fit a pattern to groups, in order, and to no other channel.
type Route struct {
	ID       int64   `json:"id"`
	Pattern  string  `json:"pattern"`
	GroupIDs []int64 `json:"group_ids" gorm:"column:group_ids;serializer:json"`
	Version  int64   `json:"version"`
}

// TableName names the table for GORM.
func (Route) TableName() string { return "model_routes" }

// RouteInput creates or changes a route. What is left out stays as it is.
type RouteInput struct {
	Pattern  *string  `json:"pattern"`
	GroupIDs *[]int64 `json:"group_ids"`
	Version  *int64   `json:"version"`
}

func (in RouteInput) applyTo(tx *db.Tx, route *Route) error {
	check.Assign(&route.Pattern, in.Pattern)
	check.Assign(&route.GroupIDs, in.GroupIDs)
	err := cmp.Or(check.Name("pattern", &route.Pattern, price.MaxModelLength), checkIDs[Group](tx, "group_ids", &route.GroupIDs))
	if err == nil && len(route.GroupIDs) == 0 {
		return fault.Invalid("group_ids", "Choose at least one group.")
	}
	return err
}

// GetRoute reads a route.
func (s *Store) GetRoute(ctx context.Context, id int64) (Route, error) {
	return db.ByID[Route](s.db.Read(ctx), id)
}

// ListRoutes reads a page of routes.
func (s *Store) ListRoutes(ctx context.Context, search string, paging db.Paging) (db.Page[Route], error) {
	return db.List(db.Search(s.db.Read(ctx), search, "pattern"), paging, func(route Route) int64 { return route.ID })
}

// CreateRoute adds a route.
func (s *Store) CreateRoute(ctx context.Context, input RouteInput) (Route, error) {
	return changeRouting(ctx, s, "pattern", func(tx *db.Tx) (Route, error) {
		route := Route{Version: 1}
		if err := input.applyTo(tx, &route); err != nil {
			return route, err
		}
		if err := tx.Create(&route).Error; err != nil {
			return route, err
		}
		return route, audit.Record(tx, "model_route.create", route.ID, nil, route)
	})
}

// UpdateRoute changes a route.
func (s *Store) UpdateRoute(ctx context.Context, id int64, input RouteInput) (Route, error) {
	return changeRouting(ctx, s, "pattern", func(tx *db.Tx) (Route, error) {
		return audit.Edit(tx, "model_route.update", id, func(route *Route) error {
			return cmp.Or(db.NextVersion(&route.Version, input.Version), input.applyTo(tx, route))
		})
	})
}

// DeleteRoute removes a route, so that its models use every channel that serves them.
func (s *Store) DeleteRoute(ctx context.Context, id int64) error {
	_, err := changeRouting(ctx, s, "", func(tx *db.Tx) (Route, error) { return audit.Delete[Route](tx, "model_route.delete", id) })
	return err
}
