package channel

import (
	"cmp"
	"context"
	"slices"

	"github.com/stile-console/stile/internal/check"
	"github.com/stile-console/stile/internal/fault"
	"github.com/stile-console/stile/models/audit"
	"github.com/stile-console/stile/models/db"
)

// Group is a named pool of channels.
type Group struct {
	ID         int64   `json:"id"`
	Name       string  `json:"name"`
	ChannelIDs []int64 `json:"channel_ids" gorm:"column:channel_ids;serializer:json"`
	Version    int64   `json:"version"`
}

// TableName names the table for GORM.
func (Group) TableName() string { return "channel_groups" }

// GroupInput creates or changes a group. What is left out stays as it is.
type GroupInput struct {
	Name       *string  `json:"name"`
	ChannelIDs *[]int64 `json:"channel_ids"`
	Version    *int64   `json:"version"`
}

func (in GroupInput) applyTo(tx *db.Tx, group *Group) error {
	check.Assign(&group.Name, in.Name)
	check.Assign(&group.ChannelIDs, in.ChannelIDs)
	return cmp.Or(check.Name("name", &group.Name, 80), checkIDs[Channel](tx, "channel_ids", &group.ChannelIDs))
}

// GetGroup reads a group.
func (s *Store) GetGroup(ctx context.Context, id int64) (Group, error) {
	return db.ByID[Group](s.db.Read(ctx), id)
}

// ListGroups reads a page of groups.
func (s *Store) ListGroups(ctx context.Context, search string, paging db.Paging) (db.Page[Group], error) {
	return db.List(db.Search(s.db.Read(ctx), search, "name"), paging, func(group Group) int64 { return group.ID })
}

// CreateGroup adds a group.
func (s *Store) CreateGroup(ctx context.Context, input GroupInput) (Group, error) {
	return changeRouting(ctx, s, "name", func(tx *db.Tx) (Group, error) {
		group := Group{Version: 1}
		if err := input.applyTo(tx, &group); err != nil {
			return group, err
		}
		if err := tx.Create(&group).Error; err != nil {
			return group, err
		}
		return group, audit.Record(tx, "channel_group.create", group.ID, nil, group)
	})
}

// UpdateGroup changes a group.
func (s *Store) UpdateGroup(ctx context.Context, id int64, input GroupInput) (Group, error) {
	return changeRouting(ctx, s, "name", func(tx *db.Tx) (Group, error) {
		return audit.Edit(tx, "channel_group.update", id, func(group *Group) error {
			return cmp.Or(db.NextVersion(&group.Version, input.Version), input.applyTo(tx, group))
		})
	})
}

// DeleteGroup removes a group that no route uses. Dropping it from a route unasked would send calls where root never meant them to go.
func (s *Store) DeleteGroup(ctx context.Context, id int64) error {
	_, err := changeRouting(ctx, s, "", func(tx *db.Tx) (Group, error) {
		routes, err := db.All[Route](tx.DB)
		if err != nil {
			return Group{}, err
		}
		for _, route := range routes {
			if slices.Contains(route.GroupIDs, id) {
				return Group{}, fault.Conflict("The route for %s uses this group. Change that route first.", route.Pattern)
			}
		}
		return audit.Delete[Group](tx, "channel_group.delete", id)
	})
	return err
}

func changeRouting[T any](ctx context.Context, s *Store, uniqueField string, work func(tx *db.Tx) (T, error)) (T, error) {
	row, err := db.Make(ctx, s.db, func(tx *db.Tx) (none T, _ error) {
		if err := lockRouting(tx); err != nil {
			return none, err
		}
		return work(tx)
	})
	if db.IsDuplicate(err) {
		err = fault.Conflict("This is taken.").At(uniqueField)
	}
	return row, err
}

// checkIDs drops repeats from a list of ids, keeps its order, and checks that each names a T.
func checkIDs[T any](tx *db.Tx, field string, ids *[]int64) error {
	if len(*ids) > db.BatchSize {
		return fault.Invalid(field, "List at most %d.", db.BatchSize)
	}
	var known []int64
	if err := tx.Model(new(T)).Where("id IN ?", *ids).Pluck("id", &known).Error; err != nil {
		return err
	}
	clean := []int64{}
	for _, id := range *ids {
		if !slices.Contains(known, id) {
			return fault.Invalid(field, "Nothing has the id %d.", id)
		}
		if !slices.Contains(clean, id) {
			clean = append(clean, id)
		}
	}
	*ids = clean
	return nil
}
