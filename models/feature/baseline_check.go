package feature

import (
	"context"
	"maps"
	"slices"

	"github.com/stile-console/stile/models/db"
)

// CheckBaseline fails if the environment names a capability that never existed.
// One that was removed is only logged: a process with another environment may have done that.
func (s *Store) CheckBaseline(ctx context.Context) error {
	for _, key := range slices.Sorted(maps.Keys(s.baseline.States)) {
		_, unknown := s.Policy().Find("", string(key))
		if unknown == nil {
			continue
		}
		existed, err := s.isInHistory(ctx, key)
		if err != nil {
			return err
		}
		if !existed {
			return unknown
		}
		s.db.Log.Warn("STILE_FEATURES names a capability that was removed, so it is ignored", "key", key)
	}
	return nil
}

func (s *Store) isInHistory(ctx context.Context, key Key) (bool, error) {
	jsonName := `"` + customPrefix + string(key) + `":`
	versions, err := db.Count[Version](db.Search(s.db.Read(ctx), jsonName, "before_json", "after_json"))
	return versions > 0, err
}
