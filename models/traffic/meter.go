package traffic

import (
	"github.com/stile-console/stile/internal/cycle"
	"github.com/stile-console/stile/models/db"
)

// allNodes stands in for a node's id where the pool is meant.
const allNodes int64 = 0

// place is one user on one node, or on allNodes.
type place struct{ UserID, NodeID int64 }

// Tally holds counted bytes: those of the cycle that was running when they were last counted, and all since the
// last reset. Times are Unix seconds.
type Tally struct {
	CycleStart int64
	Bytes
	Lifetime  Bytes `gorm:"embedded;embeddedPrefix:lifetime_"`
	CountedAt int64
}

var tallyColumns = []string{
	"cycle_start", "up_bytes", "down_bytes", "lifetime_up_bytes", "lifetime_down_bytes", "counted_at",
}

// plus adds counted bytes. CountedAt never goes back, though replicas' clocks may differ.
func (t Tally) plus(counted Bytes, at int64) Tally {
	t.Bytes = t.Plus(counted)
	t.Lifetime = t.Lifetime.Plus(counted)
	t.CountedAt = max(t.CountedAt, at)
	return t
}

// turnTo brings a tally to a cycle. It reports false if the cycle was moved, so that it must be counted again.
func (t *Tally) turnTo(period cycle.Period) bool {
	start := period.Start.Unix()
	known := true
	switch {
	case period.Start.IsZero():
		t.Bytes = t.Lifetime
	case t.CycleStart != start:
		t.Bytes = Bytes{}
		known = t.CountedAt < start
	}
	t.CycleStart = start
	return known
}

// nodeMeter is a user's tally on one node.
type nodeMeter struct {
	UserID int64 `gorm:"primaryKey;autoIncrement:false"`
	NodeID int64 `gorm:"primaryKey;autoIncrement:false"`
	Tally
	// Hundredths is the part of a byte that the node's percentage left over.
	Hundredths int64
}

func (nodeMeter) TableName() string { return "traffic_meters" }

// poolMeter is a user's tally over all nodes, deleted ones too. It is kept whether or not their plan has a pool.
// Its row is also the lock on all of the user's figures.
type poolMeter struct {
	UserID int64 `gorm:"primaryKey;autoIncrement:false"`
	Tally
}

func (poolMeter) TableName() string { return "traffic_pools" }

// storeTallies writes the tallies back. Their users' pools must be locked.
func (b *books) storeTallies(tx *db.Tx) error {
	var meters []nodeMeter
	var pools []poolMeter
	for key, tally := range b.tallies {
		if key.NodeID == allNodes {
			pools = append(pools, poolMeter{UserID: key.UserID, Tally: tally})
		} else {
			meters = append(meters, nodeMeter{key.UserID, key.NodeID, tally, b.hundredths[key]})
		}
	}
	if len(meters) > 0 {
		if err := tx.Upsert(&meters, append([]string{"hundredths"}, tallyColumns...)...); err != nil {
			return err
		}
	}
	return tx.Upsert(&pools, tallyColumns...)
}
