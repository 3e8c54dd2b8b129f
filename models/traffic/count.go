package traffic

import (
	"cmp"
	"context"
	"maps"
	"slices"
	"time"

	"github.com/stile-console/stile/internal/bytesize"
	"github.com/stile-console/stile/internal/fault"
	"github.com/stile-console/stile/models/db"
	"github.com/stile-console/stile/models/node"
	"github.com/stile-console/stile/models/plan"
)

// maxReport bounds one report, which keeps every sum far from overflow.
const maxReport = bytesize.PiB

// Count adds a daemon's report, whole or not at all. It skips unknown users, and counts those who have just lost access.
func (s *Store) Count(ctx context.Context, nodeID int64, report map[int64]Bytes) error {
	if err := CheckReport(slices.Collect(maps.Values(report))); err != nil || len(report) == 0 {
		return err
	}
	named := slices.Sorted(maps.Keys(report))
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
		c := counter{store: s, tx: tx, node: on, plans: plans, report: report}
		for userIDs := range slices.Chunk(named, db.BatchSize) {
			if err := c.countUsers(userIDs); err != nil {
				return err
			}
		}
		return cmp.Or(c.countNode(), noteChange(tx, c.exhausted...))
	})
}

// CheckReport refuses amounts that no daemon or agent could have counted.
func CheckReport(amounts []Bytes) error {
	var total int64
	for _, bytes := range amounts {
		if bytes.Up < 0 || bytes.Down < 0 {
			return fault.Invalid("", "An amount of traffic cannot be negative.")
		}
		if total += min(bytes.Up, maxReport+1) + min(bytes.Down, maxReport+1); total > maxReport {
			return fault.Invalid("", "The largest amount is %s.", bytesize.Exact(maxReport))
		}
	}
	return nil
}

type counter struct {
	store  *Store
	tx     *db.Tx
	node   node.Node
	plans  map[int64]plan.UserPlans
	report map[int64]Bytes
	total  Bytes
	// exhausted lists the users who are at their limit after the report.
	exhausted []int64
}

func (c *counter) hour() int64 { return c.tx.Now.Truncate(time.Hour).Unix() }

func (c *counter) countUsers(named []int64) error {
	var userIDs []int64
	if err := c.tx.Table("users").Where("id IN ?", named).Order("id").Pluck("id", &userIDs).Error; err != nil || len(userIDs) == 0 {
		return err
	}
	b, err := c.store.readBooks(c.tx.DB, []node.Node{c.node}, userIDs, c.tx.Now)
	if err != nil {
		return err
	}
	earlier, err := db.All[userHour](c.tx.Where("user_id IN ? AND node_id = ? AND hour_start = ?", userIDs, c.node.ID, c.hour()))
	if err != nil {
		return err
	}
	thisHour := map[int64]Bytes{}
	for _, row := range earlier {
		thisHour[row.UserID] = row.Bytes
	}
	meters, hours := make([]meter, len(userIDs)), make([]userHour, len(userIDs))
	for i, userID := range userIDs {
		added, quota := c.report[userID], b.quota(userID, c.node, c.plans[userID])
		quota.Used = quota.Used.Plus(added)
		if quota.Exhausted() {
			c.exhausted = append(c.exhausted, userID)
		}
		meters[i] = meter{
			UserID: userID, NodeID: c.node.ID, CycleStart: quota.Period.Start.Unix(), CountedAt: c.tx.Now.Unix(),
			Bytes: quota.Used, Lifetime: b.meters[place{userID, c.node.ID}].Lifetime.Plus(added),
		}
		hours[i] = userHour{UserID: userID, NodeID: c.node.ID, HourStart: c.hour(), Bytes: thisHour[userID].Plus(added)}
		c.total = c.total.Plus(added)
	}
	if err := c.tx.Upsert(&meters, "cycle_start", "up_bytes", "down_bytes", "lifetime_up_bytes", "lifetime_down_bytes", "counted_at"); err != nil {
		return err
	}
	return c.tx.Upsert(&hours, "up_bytes", "down_bytes")
}

func (c *counter) countNode() error {
	row := nodeHour{NodeID: c.node.ID, HourStart: c.hour()}
	if err := c.tx.Limit(1).Find(&row).Error; err != nil {
		return err
	}
	row.Bytes = row.Plus(c.total)
	return c.tx.Upsert(&row, "up_bytes", "down_bytes")
}
