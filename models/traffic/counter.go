package traffic

import (
	"math/bits"
	"time"

	"github.com/stile-console/stile/models/db"
	"github.com/stile-console/stile/models/node"
	"github.com/stile-console/stile/models/plan"
)

// counter adds one report, with the same number of queries for each batch of users.
type counter struct {
	store  *Store
	tx     *db.Tx
	node   node.Node
	plans  map[int64]plan.UserPlans
	report map[int64]Bytes
	total  Bytes
	// changed lists the users whom the nodes must look at again.
	changed []int64
}

func hourOf(moment time.Time) int64 { return moment.Truncate(time.Hour).Unix() }

// lockPools makes the reports of different nodes, and resets, take turns for each user. The ids must be in order.
func lockPools(tx *db.Tx, userIDs []int64) error {
	pools := make([]poolMeter, len(userIDs))
	for i, userID := range userIDs {
		pools[i].UserID = userID
	}
	return tx.Upsert(&pools, "user_id")
}

func (c *counter) countUsers(named []int64) error {
	var userIDs []int64
	err := c.tx.Table("users").Where("id IN ?", named).Order("id").Pluck("id", &userIDs).Error
	if err != nil || len(userIDs) == 0 {
		return err
	}
	if err := lockPools(c.tx, userIDs); err != nil {
		return err
	}
	// The clock is read after the wait, or a pool could be taken back to a cycle that another node's report ended.
	now := c.store.db.Now()
	b, err := c.store.readBooks(c.tx.DB, scope{nodes: []node.Node{c.node}, userIDs: userIDs, plans: c.plans, now: now})
	if err != nil {
		return err
	}
	counted := make(map[int64]Bytes, len(userIDs))
	for _, userID := range userIDs {
		counted[userID] = c.countUser(b, userID)
	}
	if err := b.storeTallies(c.tx); err != nil {
		return err
	}
	return c.countHours(userIDs, counted, hourOf(now))
}

// countUser adds a user's part of the report to the books, and gives what it counted as.
func (c *counter) countUser(b *books, userID int64) (counted Bytes) {
	onNode := place{userID, c.node.ID}
	before := b.pool(userID)
	counted, b.hundredths[onNode] = weigh(c.report[userID], int64(c.node.TrafficPercent), b.hundredths[onNode])
	for _, key := range []place{onNode, {userID, allNodes}} {
		tally := b.tallies[key]
		_, period := b.period(key)
		tally.CycleStart = period.Start.Unix()
		b.tallies[key] = tally.plus(counted, b.now.Unix())
	}
	after := b.quota(userID, c.node)
	// Other nodes learn of each halving of the pool, so they know what is left within a factor of two.
	halved := bits.Len64(uint64(after.Pool.Remaining())) < bits.Len64(uint64(before.Remaining()))
	if halved || after.Exhausted() {
		c.changed = append(c.changed, userID)
	}
	c.total = c.total.Plus(c.report[userID])
	return counted
}

func (c *counter) countHours(userIDs []int64, counted map[int64]Bytes, hour int64) error {
	thisHour := c.tx.Where("user_id IN ? AND node_id = ? AND hour_start = ?", userIDs, c.node.ID, hour)
	rows, err := db.All[userHour](thisHour)
	if err != nil {
		return err
	}
	earlier := make(map[int64]userHour, len(rows))
	for _, row := range rows {
		earlier[row.UserID] = row
	}
	hours := make([]userHour, len(userIDs))
	for i, userID := range userIDs {
		hours[i] = earlier[userID].plus(c.report[userID], counted[userID])
		hours[i].UserID = userID
		hours[i].NodeID = c.node.ID
		hours[i].HourStart = hour
	}
	return c.tx.Upsert(&hours, "up_bytes", "down_bytes", "extra_up_bytes", "extra_down_bytes")
}

func (c *counter) countNode() error {
	row := nodeHour{NodeID: c.node.ID, HourStart: hourOf(c.tx.Now)}
	if err := c.tx.Limit(1).Find(&row).Error; err != nil {
		return err
	}
	row.Bytes = row.Plus(c.total)
	return c.tx.Upsert(&row, "up_bytes", "down_bytes")
}
