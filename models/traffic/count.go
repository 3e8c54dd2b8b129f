package traffic

import (
	"context"
	"maps"
	"slices"

	"github.com/stile-console/stile/internal/bytesize"
	"github.com/stile-console/stile/internal/fault"
	"github.com/stile-console/stile/models/db"
	"github.com/stile-console/stile/models/node"
)

// maxReport bounds what one report moves and what it counts as, which keeps every sum far from overflow.
const maxReport = bytesize.PiB

// Count adds a daemon's report, whole or not at all. It skips unknown users, and counts those who have just lost access.
func (s *Store) Count(ctx context.Context, nodeID int64, report map[int64]Bytes) error {
	if len(report) == 0 {
		return nil
	}
	return s.CountOnce(ctx, nodeID, report, func(*db.Tx) (bool, error) { return true, nil })
}

// CountOnce is Count for a report that may have come before. It asks isNew in the same transaction,
// with the node's row locked, and counts nothing if that says no. It asks for an empty report too.
func (s *Store) CountOnce(
	ctx context.Context, nodeID int64, report map[int64]Bytes, isNew func(tx *db.Tx) (bool, error),
) error {
	amounts := slices.Collect(maps.Values(report))
	if err := CheckReport(amounts); err != nil {
		return err
	}
	// Never nil, which would mean everyone.
	named := slices.AppendSeq([]int64{}, maps.Keys(report))
	slices.Sort(named)
	plans, err := s.plans.OfUsers(ctx, named)
	if err != nil {
		return err
	}
	return s.db.Write(ctx, func(tx *db.Tx) error {
		// The node's row makes its reports take turns.
		on, err := db.ByID[node.Node](tx.Locked(), nodeID)
		if err != nil {
			return err
		}
		if err := checkAmounts(amounts, maxReport*100/int64(max(on.TrafficPercent, 100))); err != nil {
			return err
		}
		fresh, err := isNew(tx)
		if err != nil || !fresh || len(report) == 0 {
			return err
		}
		c := counter{store: s, tx: tx, node: on, plans: plans, report: report}
		for userIDs := range slices.Chunk(named, db.BatchSize) {
			if err := c.countUsers(userIDs); err != nil {
				return err
			}
		}
		if err := c.countNode(); err != nil {
			return err
		}
		return noteChange(tx, c.changed...)
	})
}

// CheckReport refuses amounts that no daemon or agent could have counted.
func CheckReport(amounts []Bytes) error { return checkAmounts(amounts, maxReport) }

func checkAmounts(amounts []Bytes, most int64) error {
	var total int64
	for _, bytes := range amounts {
		if bytes.Up < 0 || bytes.Down < 0 {
			return fault.Invalid("", "An amount of traffic cannot be negative.")
		}
		if total += min(bytes.Up, most+1) + min(bytes.Down, most+1); total > most {
			return fault.Invalid("", "The largest amount is %s.", bytesize.Exact(most))
		}
	}
	return nil
}
