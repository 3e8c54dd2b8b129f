package access

import (
	"cmp"
	"context"
	"maps"
	"slices"

	"gorm.io/gorm"

	"github.com/stile-console/stile/models/db"
	"github.com/stile-console/stile/models/feature"
)

// Holdings reads all that a user holds.
func (s *Store) Holdings(ctx context.Context, userID int64) (*Holdings, error) {
	return readHoldingsOf(s.db.Read(ctx), userID, scope{})
}

// Explain lists every entitlement that bears on a user and a resource, with its effect. What no longer exists has none.
func (s *Store) Explain(ctx context.Context, userID int64, resource Resource) (Sources, error) {
	if err := s.settleResource(&resource); err != nil {
		return nil, err
	}
	catalog, err := s.nodes.Catalog(ctx)
	if err != nil {
		return nil, err
	}
	holdings, err := readHoldingsOf(s.db.Read(ctx), userID, scope{resourceType: resource.ResourceType, resourceID: resource.ResourceID})
	if err != nil {
		return nil, err
	}
	return holdings.sourcesIn(catalog, resource, s.db.Now()), nil
}

// HasAccess reports whether a user may use a resource now.
func (s *Store) HasAccess(ctx context.Context, userID int64, resource Resource) (bool, error) {
	sources, err := s.Explain(ctx, userID, resource)
	return sources.Allowed(), err
}

// GetUserEntitlements lists the entitlements that give a user something now: their own and their active teams', oldest first.
func (s *Store) GetUserEntitlements(ctx context.Context, userID int64) ([]Entitlement, error) {
	catalog, err := s.nodes.Catalog(ctx)
	if err != nil {
		return nil, err
	}
	holdings, err := s.Holdings(ctx, userID)
	if err != nil {
		return nil, err
	}
	entitlements := []Entitlement{}
	for resource := range holdings.held {
		for _, source := range holdings.sourcesIn(catalog, resource, s.db.Now()).With(Gives) {
			entitlements = append(entitlements, source.Entitlement)
		}
	}
	slices.SortFunc(entitlements, func(a, b Entitlement) int { return cmp.Compare(a.ID, b.ID) })
	return entitlements, nil
}

// GetAccessibleResources lists the nodes, agents or features that a user has now, each once.
func (s *Store) GetAccessibleResources(ctx context.Context, userID int64, kind ResourceType) ([]Resource, error) {
	entitlements, err := s.GetUserEntitlements(ctx, userID)
	resources := map[Resource]bool{}
	for _, entitlement := range entitlements {
		if entitlement.ResourceType == kind {
			resources[entitlement.whole()] = true
		}
	}
	return slices.SortedFunc(maps.Keys(resources), func(a, b Resource) int {
		return cmp.Or(cmp.Compare(a.ResourceID, b.ResourceID), cmp.Compare(a.ResourceKey, b.ResourceKey))
	}), err
}

// EntitledFeatures lists the features that a user holds now, with no query unless something changed.
func (s *Store) EntitledFeatures(ctx context.Context, userID int64) ([]feature.Key, error) {
	holdings, err := s.features.Get(ctx, userID)
	if err != nil {
		return nil, err
	}
	var keys []feature.Key
	for resource := range holdings.held {
		if holdings.Sources(resource, s.db.Now()).Allowed() {
			keys = append(keys, feature.Key(resource.ResourceKey))
		}
	}
	return keys, nil
}

// HoldingsOn is the reverse look-up: what some users, or all for nil, hold of one node or agent.
func (s *Store) HoldingsOn(ctx context.Context, resource Resource, userIDs []int64) (map[int64]*Holdings, error) {
	return readHoldings(s.db.Read(ctx), scope{userIDs: userIDs, resourceType: resource.ResourceType, resourceID: resource.ResourceID, bare: true})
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
	valid := func(kind SubjectType, id string) *gorm.DB {
		return InStatus(query.Model(&Entitlement{}), Active, now).Select("1").
			Where("subject_type = ? AND subject_id = "+id+" AND resource_type = ? AND resource_id = ?", kind, resource.ResourceType, resource.ResourceID)
	}
	inTeam := query.Table("team_members").Select("1").Where("user_id = users.id AND EXISTS (?)", valid(SubjectTeam, "team_id"))
	users := query.Table("users").Select("id, username, status <> 'active' AS disabled").Where("(EXISTS (?) OR EXISTS (?))", valid(SubjectUser, "users.id"), inTeam)
	page, err := db.List(db.Search(users, search, "username_key", "username"), paging, func(holder Holder) int64 { return holder.ID })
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
		holder.Sources = holdings.sourcesIn(catalog, resource, now)
		if resource.ResourceType == ResourceNode {
			holder.Cells = holdings.Cells(catalog, resource.ResourceID, now)
		}
	}
	return page, nil
}
