package access

import (
	"context"
	"slices"
	"time"

	"gorm.io/gorm"

	"github.com/stile-console/stile/models/db"
)

// HoldingsOn is the reverse look-up: what some users, or all for nil, hold of one node or agent.
func (s *Store) HoldingsOn(ctx context.Context, resource Resource, userIDs []int64) (map[int64]*Holdings, error) {
	narrow := scope{userIDs: userIDs, resourceType: resource.ResourceType, resourceID: resource.ResourceID, bare: true}
	return readHoldings(s.db.Read(ctx), narrow)
}

// HoldingsOfAll reads all that each of some users holds.
func (s *Store) HoldingsOfAll(ctx context.Context, userIDs []int64) (map[int64]*Holdings, error) {
	all := make(map[int64]*Holdings, len(userIDs))
	for chunk := range slices.Chunk(userIDs, db.BatchSize) {
		some, err := readHoldings(s.db.Read(ctx), scope{userIDs: chunk, bare: true})
		if err != nil {
			return nil, err
		}
		for _, id := range chunk {
			all[id] = some.of(id)
		}
	}
	return all, nil
}

// Holder is a user whom a valid entitlement names, with its effect on them.
type Holder struct {
	ID       int64
	Username string
	Disabled bool
	Sources  Sources `gorm:"-"`
	// Cells is empty for an agent.
	Cells []Cell `gorm:"-"`
}

// Holders reads a page of the users who have a node or an agent, or would but for an exclusion or a suspended team.
func (s *Store) Holders(ctx context.Context, resource Resource, search string, paging db.Paging) (db.Page[Holder], error) {
	query, now := s.db.Read(ctx), s.db.Now()
	users := db.Search(usersNamedFor(query, resource, now), search, "username_key", "username")
	page, err := db.List(users, paging, func(holder Holder) int64 { return holder.ID })
	if err != nil || len(page.Items) == 0 {
		return page, err
	}
	narrow := scope{resourceType: resource.ResourceType, resourceID: resource.ResourceID}
	for _, holder := range page.Items {
		narrow.userIDs = append(narrow.userIDs, holder.ID)
	}
	all, err := readHoldings(query, narrow)
	if err != nil {
		return page, err
	}
	catalog, err := s.nodes.Catalog(ctx)
	if err != nil {
		return page, err
	}
	for i := range page.Items {
		holder := &page.Items[i]
		holdings := all.of(holder.ID)
		holder.Sources = holdings.explain(catalog, resource, now)
		if resource.ResourceType == ResourceNode {
			holder.Cells = holdings.Cells(catalog, resource.ResourceID, now)
		}
	}
	return page, nil
}

// usersNamedFor finds the users whom a valid entitlement to a resource names, by themselves or through a team.
func usersNamedFor(query *gorm.DB, resource Resource, now time.Time) *gorm.DB {
	naming := func(kind SubjectType, idColumn string) *gorm.DB {
		return InStatus(query.Model(&Entitlement{}), Active, now).Select("1").
			Where("subject_type = ? AND subject_id = "+idColumn, kind).
			Where("resource_type = ? AND resource_id = ?", resource.ResourceType, resource.ResourceID)
	}
	own := naming(SubjectUser, "users.id")
	throughTeam := query.Table("team_members").Select("1").
		Where("user_id = users.id AND EXISTS (?)", naming(SubjectTeam, "team_id"))
	return query.Table("users").Select("id, username, status <> 'active' AS disabled").
		Where("(EXISTS (?) OR EXISTS (?))", own, throughTeam)
}
