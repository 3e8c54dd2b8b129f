package traffic

import (
	"cmp"
	"context"

	"gorm.io/gorm"

	"github.com/stile-console/stile/internal/bytesize"
	"github.com/stile-console/stile/internal/check"
	"github.com/stile-console/stile/internal/cycle"
	"github.com/stile-console/stile/internal/fault"
	"github.com/stile-console/stile/models/account"
	"github.com/stile-console/stile/models/audit"
	"github.com/stile-console/stile/models/db"
	"github.com/stile-console/stile/models/node"
)

// QuotaInput sets a quota. A null limit leaves it to the plan, and 0 is unlimited. An empty source undoes the choice of one.
type QuotaInput struct {
	Limit       check.Nullable[int64] `json:"quota_limit_bytes"`
	ResetSource *ResetSource          `json:"quota_reset_source"`
}

// SetQuota sets a user's quota on a node, and gives where they then stand.
func (s *Store) SetQuota(ctx context.Context, userID, nodeID int64, in QuotaInput) (Quota, error) {
	if err := s.db.Write(ctx, func(tx *db.Tx) error { return SetQuota(tx, userID, nodeID, in) }); err != nil {
		return Quota{}, err
	}
	return s.Quota(ctx, userID, nodeID)
}

// SetQuota sets a user's quota on a node in the caller's transaction.
func SetQuota(tx *db.Tx, userID, nodeID int64, in QuotaInput) error {
	userErr := account.Exists(tx.Locked(), userID)
	_, nodeErr := db.ByID[node.Node](tx.Select("id"), nodeID)
	if err := cmp.Or(userErr, nodeErr, in.check()); err != nil {
		return err
	}
	before := nodeQuota{UserID: userID, NodeID: nodeID}
	if err := tx.Limit(1).Find(&before).Error; err != nil {
		return err
	}
	after := before
	after.LimitBytes = in.Limit.Value
	check.Assign(&after.ResetSource, in.ResetSource)
	if err := tx.Upsert(&after, "limit_bytes", "reset_source"); err != nil {
		return err
	}
	return cmp.Or(noteChange(tx, userID), audit.Record(tx, "user.set_quota", userID, before, after))
}

func (in QuotaInput) check() error {
	if !in.Limit.Given {
		return fault.Invalid("quota_limit_bytes", "This is required.")
	}
	if in.ResetSource != nil && *in.ResetSource != "" {
		if err := check.OneOf("quota_reset_source", in.ResetSource, ByUser, ByNode); err != nil {
			return err
		}
	}
	return check.Between("quota_limit_bytes", *cmp.Or(in.Limit.Value, new(int64)), 0, bytesize.Max)
}

// Cycle reads a user's own cycle, or gives nil if they have none.
func (s *Store) Cycle(ctx context.Context, userID int64) (*cycle.Cycle, error) {
	return readCycle(s.db.Read(ctx), userID)
}

func readCycle(query *gorm.DB, userID int64) (*cycle.Cycle, error) {
	rows, err := db.All[userCycle](query.Where("user_id = ?", userID))
	if len(rows) == 0 {
		return nil, err
	}
	return &rows[0].Cycle, err
}

// SetCycle gives a user a cycle of their own, or takes it away for nil.
func (s *Store) SetCycle(ctx context.Context, userID int64, own *cycle.Cycle) error {
	return s.db.Write(ctx, func(tx *db.Tx) error {
		if err := account.Exists(tx.Locked(), userID); err != nil {
			return err
		}
		before, err := readCycle(tx.DB, userID)
		if err != nil {
			return err
		}
		if own == nil {
			err = tx.Delete(&userCycle{UserID: userID}).Error
		} else if err = own.Check(); err == nil {
			err = tx.Upsert(&userCycle{UserID: userID, Cycle: *own}, "reset_day", "reset_time_zone")
		}
		if err != nil {
			return err
		}
		return cmp.Or(noteChange(tx, userID), audit.Record(tx, "user.set_quota_cycle", userID, before, own))
	})
}
