package traffic

import (
	"context"

	"gorm.io/gorm"

	"github.com/stile-console/stile/internal/fault"
	"github.com/stile-console/stile/models/account"
	"github.com/stile-console/stile/models/audit"
	"github.com/stile-console/stile/models/db"
	"github.com/stile-console/stile/models/node"
)

// ResetInput names the node to reset, or none for all of them.
type ResetInput struct {
	NodeID *int64 `json:"node_id"`
}

// resetRecord is a side of a reset in the audit log.
type resetRecord struct {
	NodeID    *int64 `json:"node_id,omitempty"`
	UsedBytes *int64 `json:"used_bytes,omitempty"`
	PoolBytes int64  `json:"pool_used_bytes"`
}

// Reset makes a user's traffic so far count toward no limit, on one node or on all. The pool gets back a node's share.
// Cycles keep their dates, and charts and the credit of terms keep the bytes.
func (s *Store) Reset(ctx context.Context, userID int64, in ResetInput) (Quotas, error) {
	of, err := s.scopeOf(ctx, userID)
	if err != nil {
		return Quotas{}, err
	}
	if err := s.db.Write(ctx, func(tx *db.Tx) error { return s.reset(tx, of, userID, in) }); err != nil {
		return Quotas{}, err
	}
	return s.Quotas(ctx, userID)
}

func (s *Store) reset(tx *db.Tx, of scope, userID int64, in ResetInput) error {
	if err := account.Exists(tx.DB, userID); err != nil {
		return err
	}
	if err := lockPools(tx, []int64{userID}); err != nil {
		return err
	}
	// This also takes the lock under which subscriptions begin and nodes are deleted.
	if err := noteChange(tx, userID); err != nil {
		return err
	}
	of.now = s.db.Now()
	b, err := s.readBooks(tx.DB, of)
	if err != nil {
		return err
	}
	pool := poolMeter{UserID: userID, Tally: b.tallies[place{userID, allNodes}]}
	before := resetRecord{NodeID: in.NodeID, PoolBytes: pool.Total()}
	after := resetRecord{NodeID: in.NodeID}
	key := place{userID, allNodes}
	if in.NodeID != nil {
		if _, err := db.ByID[node.Node](tx.Select("id"), *in.NodeID); err != nil {
			return fault.Blame("node_id", err)
		}
		key.NodeID = *in.NodeID
		before.UsedBytes = new(b.tallies[key].Total())
		after.UsedBytes = new(int64)
	}
	share, err := b.shareOfPool(tx.DB, key)
	if err != nil {
		return err
	}
	pool.Bytes = pool.less(share)
	pool.Lifetime = pool.Lifetime.less(b.tallies[key].Lifetime)
	if err := tx.Upsert(&pool, tallyColumns...); err != nil {
		return err
	}
	if err := clearFigures(tx, key); err != nil {
		return err
	}
	after.PoolBytes = pool.Total()
	return audit.Record(tx, "user.reset_traffic", userID, before, after)
}

// shareOfPool gives what a place has counted in the running cycle of its user's pool.
func (b *books) shareOfPool(query *gorm.DB, key place) (Bytes, error) {
	start := b.tallies[place{key.UserID, allNodes}].CycleStart
	if b.tallies[key].CycleStart == start {
		return b.tallies[key].Bytes, nil
	}
	counted, err := countSince(query, map[place]int64{key: start})
	return counted[key], err
}

// clearFigures takes a place's bytes out of all that a cycle could be counted again from.
func clearFigures(tx *db.Tx, key place) error {
	where := "user_id = ? AND ? IN (0, node_id)"
	const clearMeter = "UPDATE traffic_meters SET up_bytes = 0, down_bytes = 0, " +
		"lifetime_up_bytes = 0, lifetime_down_bytes = 0, hundredths = 0 WHERE "
	if err := tx.Exec(clearMeter+where, key.UserID, key.NodeID).Error; err != nil {
		return err
	}
	// MySQL assigns from left to right, so reset_bytes must come first.
	const clearHour = " SET reset_bytes = " + everCounted +
		", extra_up_bytes = -up_bytes, extra_down_bytes = -down_bytes WHERE "
	for _, table := range hourTables {
		if err := tx.Exec("UPDATE "+table+clearHour+where, key.UserID, key.NodeID).Error; err != nil {
			return err
		}
	}
	return clearBaselines(tx, key)
}
