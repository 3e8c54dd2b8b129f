package access

import (
	"cmp"
	"context"
	"slices"
	"time"

	"github.com/stile-console/stile/models/feature"
	"github.com/stile-console/stile/models/node"
)

// The Store's questions only read what a user holds, and then ask Holdings. Callers that have read many users at once
// ask Holdings themselves. Every answer comes from Holdings.Sources.

// HasAccess reports whether a user may use a resource now.
func (s *Store) HasAccess(ctx context.Context, userID int64, resource Resource) (bool, error) {
	holdings, catalog, err := s.readAbout(ctx, userID, &resource)
	if err != nil {
		return false, err
	}
	return holdings.HasAccess(catalog, resource, s.db.Now()), nil
}

// Explain lists every entitlement that bears on a user and a resource, with its effect.
func (s *Store) Explain(ctx context.Context, userID int64, resource Resource) (Sources, error) {
	holdings, catalog, err := s.readAbout(ctx, userID, &resource)
	if err != nil {
		return nil, err
	}
	return holdings.explain(catalog, resource, s.db.Now()), nil
}

// GetUserEntitlements lists the entitlements that give a user something now, their own and their teams', oldest first.
func (s *Store) GetUserEntitlements(ctx context.Context, userID int64) ([]Entitlement, error) {
	holdings, catalog, err := s.read(ctx, userID, scope{})
	if err != nil {
		return nil, err
	}
	return holdings.entitlements(catalog, s.db.Now()), nil
}

// GetAccessibleResources lists the nodes, agents or features that a user has now, each once.
// Features cost no query unless something changed.
func (s *Store) GetAccessibleResources(ctx context.Context, userID int64, kind ResourceType) ([]Resource, error) {
	if kind == ResourceFeature {
		holdings, err := s.features.Get(ctx, userID)
		if err != nil {
			return nil, err
		}
		// Only nodes need the catalog.
		return holdings.resources(nil, s.db.Now()), nil
	}
	holdings, catalog, err := s.read(ctx, userID, scope{resourceType: kind})
	if err != nil {
		return nil, err
	}
	return holdings.resources(catalog, s.db.Now()), nil
}

// EntitledFeatures is GetAccessibleResources as the feature gate wants it.
func (s *Store) EntitledFeatures(ctx context.Context, userID int64) ([]feature.Key, error) {
	resources, err := s.GetAccessibleResources(ctx, userID, ResourceFeature)
	if err != nil {
		return nil, err
	}
	var keys []feature.Key
	for _, resource := range resources {
		keys = append(keys, feature.Key(resource.ResourceKey))
	}
	return keys, nil
}

func (s *Store) readAbout(ctx context.Context, userID int64, resource *Resource) (*Holdings, *node.Catalog, error) {
	if err := s.checkSpelling(resource); err != nil {
		return nil, nil, err
	}
	return s.read(ctx, userID, scope{resourceType: resource.ResourceType, resourceID: resource.ResourceID})
}

func (s *Store) read(ctx context.Context, userID int64, narrow scope) (*Holdings, *node.Catalog, error) {
	catalog, err := s.nodes.Catalog(ctx)
	if err != nil {
		return nil, nil, err
	}
	holdings, err := readHoldingsOf(s.db.Read(ctx), userID, narrow)
	return holdings, catalog, err
}

// HasAccess reports whether the user may use a resource at an instant.
func (h *Holdings) HasAccess(catalog *node.Catalog, resource Resource, now time.Time) bool {
	return h.explain(catalog, resource, now).Allowed()
}

// explain is Sources for any resource: a node stands for its cells, and a cell with no endpoint is given to no one.
func (h *Holdings) explain(catalog *node.Catalog, resource Resource, now time.Time) Sources {
	if resource.ResourceType != ResourceNode {
		return append(Sources{}, h.Sources(resource, now)...)
	}
	merged := Sources{}
	for _, cell := range h.Cells(catalog, resource.ResourceID, now) {
		if resource.ResourceKey != "" && resource.ResourceKey != string(cell.Protocol) {
			continue
		}
		for _, source := range cell.Sources {
			seen := slices.IndexFunc(merged, func(other Source) bool { return other.ID == source.ID })
			if seen < 0 {
				merged = append(merged, source)
			} else if source.Effect == Gives {
				merged[seen] = source
			}
		}
	}
	return merged
}

func (h *Holdings) entitlements(catalog *node.Catalog, now time.Time) []Entitlement {
	entitlements := []Entitlement{}
	for resource := range h.held {
		for _, source := range h.explain(catalog, resource, now).With(Gives) {
			entitlements = append(entitlements, source.Entitlement)
		}
	}
	slices.SortFunc(entitlements, func(a, b Entitlement) int { return cmp.Compare(a.ID, b.ID) })
	return entitlements
}

func (h *Holdings) resources(catalog *node.Catalog, now time.Time) []Resource {
	var resources []Resource
	for resource := range h.held {
		if h.HasAccess(catalog, resource, now) {
			resources = append(resources, resource)
		}
	}
	slices.SortFunc(resources, func(a, b Resource) int {
		return cmp.Or(cmp.Compare(a.ResourceID, b.ResourceID), cmp.Compare(a.ResourceKey, b.ResourceKey))
	})
	return resources
}
