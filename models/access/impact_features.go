package access

import (
	"context"
	"maps"
	"slices"

	"github.com/stile-console/stile/models/account"
	"github.com/stile-console/stile/models/db"
	"github.com/stile-console/stile/models/feature"
)

// ImpactOnFeatures counts the users who are entitled to each feature now, in a fixed number of queries.
func (s *Store) ImpactOnFeatures(ctx context.Context) (map[feature.Key]Impact, error) {
	all, err := readHoldings(s.db.Read(ctx), scope{resourceType: ResourceFeature, bare: true})
	if err != nil {
		return nil, err
	}
	now := s.db.Now()
	holders := map[feature.Key][]int64{}
	for _, userID := range slices.Sorted(maps.Keys(all)) {
		// Only nodes need the catalog.
		for _, resource := range all[userID].resources(nil, now) {
			key := feature.Key(resource.ResourceKey)
			holders[key] = append(holders[key], userID)
		}
	}
	var shown []int64
	for _, ids := range holders {
		shown = append(shown, ids[:min(len(ids), namesShown)]...)
	}
	users, err := db.All[account.User](s.db.Read(ctx).Select("id", "username").Where("id IN ?", shown).Order("id"))
	if err != nil {
		return nil, err
	}
	impacts := make(map[feature.Key]Impact, len(holders))
	for key, ids := range holders {
		impact := Impact{Count: len(ids)}
		for _, user := range users {
			if slices.Contains(ids[:min(len(ids), namesShown)], user.ID) {
				impact.Names = append(impact.Names, user.Username)
			}
		}
		impacts[key] = impact
	}
	return impacts, nil
}
