package feature

import (
	"slices"

	"github.com/stile-console/stile/internal/fault"
	"github.com/stile-console/stile/models/db"
)

// ForgetHook clears what refers to one of root's own keys from outside the policy.
type ForgetHook func(tx *db.Tx, key Key) error

// OnForget adds a hook that runs in the transaction of any edit that removes or adds a key.
func (s *Store) OnForget(hook ForgetHook) { s.onForget = append(s.onForget, hook) }

// KeysRemovedBy lists root's own keys that restoring a version would remove.
func (p *Policy) KeysRemovedBy(version Version) []Key {
	return p.Keys(func(row Row) bool {
		_, kept := version.After[customPrefix+string(row.Key)]
		return row.IsCustom() && !kept
	})
}

// followKeys forgets each key that a draft removes or adds.
// An added one may have leftovers: from an older release, an edit in SQL, or a replica that had not seen it go.
func (s *Store) followKeys(d *draft, before overrides) error {
	removed := customKeysOnlyIn(before, d.rows)
	for _, key := range removed {
		if _, named := s.baseline.States[key]; named {
			return fault.Conflict("STILE_FEATURES names %s. Take it out there first.", key)
		}
	}
	added := customKeysOnlyIn(d.rows, before)
	for _, key := range slices.Concat(removed, added) {
		if err := s.forgetKey(d.tx, key); err != nil {
			return err
		}
	}
	return nil
}

func (s *Store) forgetKey(tx *db.Tx, key Key) error {
	waiting := tx.Model(&Schedule{}).Where("capability = ? AND status = ?", key, Waiting)
	if err := waiting.Update("status", Cancelled).Error; err != nil {
		return err
	}
	for _, hook := range s.onForget {
		if err := hook(tx, key); err != nil {
			return err
		}
	}
	return nil
}

func customKeysOnlyIn(rows, others overrides) []Key {
	var keys []Key
	for _, capability := range customCapabilities(rows) {
		if _, shared := others[customPrefix+string(capability.Key)]; !shared {
			keys = append(keys, capability.Key)
		}
	}
	return keys
}
