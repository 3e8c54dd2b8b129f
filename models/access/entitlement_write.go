package access

import (
	"cmp"
	"context"
	"time"

	"github.com/stile-console/stile/internal/check"
	"github.com/stile-console/stile/internal/fault"
	"github.com/stile-console/stile/internal/metadata"
	"github.com/stile-console/stile/internal/when"
	"github.com/stile-console/stile/models/audit"
	"github.com/stile-console/stile/models/changelog"
	"github.com/stile-console/stile/models/db"
)

var errFollowsSubscription = fault.Conflict(
	"This entitlement follows its subscription. Change the subscription, or revoke the entitlement.")

// EntitlementInput changes a grant.
type EntitlementInput struct {
	ExpiresAt check.Nullable[time.Time] `json:"expires_at"`
	Metadata  *metadata.Object          `json:"metadata"`
	Version   *int64                    `json:"version"`
}

// UpdateEntitlement changes a grant's expiry or metadata. A revoked one stays revoked.
func (s *Store) UpdateEntitlement(ctx context.Context, id int64, in EntitlementInput) (Entitlement, error) {
	return s.edit(ctx, "entitlement.update", id, in.Version, func(row *Entitlement) error {
		if in.ExpiresAt.Given {
			if row.followsSubscription() {
				return errFollowsSubscription
			}
			row.ExpiresAt = db.OptionalTime(in.ExpiresAt.Value)
			if row.Status == Expired {
				row.Status = Active
			}
		}
		check.Assign(&row.Metadata, in.Metadata)
		return cmp.Or(when.Check("expires_at", row.ExpiresAt), row.Metadata.Check())
	})
}

// Revoke ends an entitlement. No renewal brings it back.
func (s *Store) Revoke(ctx context.Context, id int64, version *int64) (Entitlement, error) {
	return s.edit(ctx, "entitlement.revoke", id, version, func(row *Entitlement) error {
		row.Status = Revoked
		return nil
	})
}

// DeleteEntitlement removes a grant from the history too.
func (s *Store) DeleteEntitlement(ctx context.Context, id int64) error {
	return changelog.Write(ctx, s.db, changelog.Anyone, func(tx *db.Tx) error {
		row, err := audit.Delete[Entitlement](tx, "entitlement.delete", id)
		if err != nil {
			return err
		}
		if row.followsSubscription() {
			return errFollowsSubscription
		}
		return nil
	})
}

func (s *Store) edit(
	ctx context.Context, action string, id int64, version *int64, change func(row *Entitlement) error,
) (Entitlement, error) {
	return changelog.Make(ctx, s.db, changelog.Anyone, func(tx *db.Tx) (Entitlement, error) {
		row, err := audit.Edit(tx, action, id, func(row *Entitlement) error {
			if err := db.NextVersion(&row.Version, version); err != nil {
				return err
			}
			return change(row)
		})
		return row.at(tx.Now), err
	})
}
