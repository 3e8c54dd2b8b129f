package access

import (
	"time"

	"github.com/stile-console/stile/models/audit"
	"github.com/stile-console/stile/models/db"
)

// regrant stores a grant in the row that an earlier one left. Giving never takes: only UpdateEntitlement shortens.
func regrant(tx *db.Tx, old, given Entitlement) (Entitlement, error) {
	running := old.at(tx.Now).Status == Active
	gives := given.at(tx.Now).Status == Active
	if running && !gives {
		return old, nil
	}
	merged, err := old.Metadata.With(given.Metadata)
	if err != nil {
		return Entitlement{}, err
	}
	row := old
	row.Status = Active
	row.Metadata = merged
	row.Version++
	row.ExpiresAt = given.ExpiresAt
	if running {
		row.ExpiresAt = laterEnd(old.ExpiresAt, given.ExpiresAt)
	}
	// Whatever is granted later shows ticked. Extending a team's running grant is a renewal, which keeps the cuts.
	if isRenewal := running && old.IsTeam(); gives && !isRenewal {
		if err := tx.Where("entitlement_id = ?", old.ID).Delete(&exclusion{}).Error; err != nil {
			return Entitlement{}, err
		}
	}
	if err := tx.Store(&row); err != nil {
		return Entitlement{}, err
	}
	return row, audit.Record(tx, "entitlement.grant", row.ID, old, row)
}

// laterEnd takes nil, which is no end, for the latest.
func laterEnd(a, b *time.Time) *time.Time {
	switch {
	case a == nil || b == nil:
		return nil
	case a.After(*b):
		return a
	default:
		return b
	}
}
