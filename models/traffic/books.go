package traffic

import (
	"time"

	"gorm.io/gorm"

	"github.com/stile-console/stile/internal/cycle"
	"github.com/stile-console/stile/models/db"
	"github.com/stile-console/stile/models/node"
	"github.com/stile-console/stile/models/plan"
)

type nodeQuota struct {
	UserID     int64  `json:"user_id" gorm:"primaryKey;autoIncrement:false"`
	NodeID     int64  `json:"node_id" gorm:"primaryKey;autoIncrement:false"`
	LimitBytes *int64 `json:"quota_limit_bytes"`
	// ResetSource is empty until root chooses one.
	ResetSource ResetSource `json:"quota_reset_source"`
}

func (nodeQuota) TableName() string { return "node_quotas" }

type userCycle struct {
	UserID int64 `gorm:"primaryKey;autoIncrement:false"`
	cycle.Cycle
}

// scope says whose books to read, and as of when. No user ids means everyone's.
type scope struct {
	nodes   []node.Node
	userIDs []int64
	plans   map[int64]plan.UserPlans
	now     time.Time
}

func (s scope) ofUsers(query *gorm.DB) *gorm.DB { return db.Among(query, "user_id", s.userIDs) }

func (s scope) ofPlaces(query *gorm.DB) *gorm.DB {
	if len(s.nodes) == 1 {
		return s.ofUsers(query).Where("node_id IN ?", []int64{allNodes, s.nodes[0].ID})
	}
	return s.ofUsers(query)
}

// books holds what quotas are worked out from, with every tally brought to the cycle that runs now.
type books struct {
	scope
	calendar   *cycle.Calendar
	settings   map[place]nodeQuota
	cycles     map[int64]cycle.Cycle
	tallies    map[place]Tally
	hundredths map[place]int64
}

func (s *Store) readBooks(query *gorm.DB, of scope) (*books, error) {
	b := &books{scope: of, calendar: s.calendar}
	if err := b.readSettings(query); err != nil {
		return nil, err
	}
	if err := b.readTallies(query); err != nil {
		return nil, err
	}
	return b, b.turn(query)
}

func (b *books) readSettings(query *gorm.DB) error {
	settings, err := db.All[nodeQuota](b.ofPlaces(query))
	if err != nil {
		return err
	}
	b.settings = make(map[place]nodeQuota, len(settings))
	for _, row := range settings {
		b.settings[place{row.UserID, row.NodeID}] = row
	}
	cycles, err := db.All[userCycle](b.ofUsers(query))
	if err != nil {
		return err
	}
	b.cycles = make(map[int64]cycle.Cycle, len(cycles))
	for _, row := range cycles {
		b.cycles[row.UserID] = row.Cycle
	}
	return nil
}

func (b *books) readTallies(query *gorm.DB) error {
	meters, err := db.All[nodeMeter](b.ofPlaces(query))
	if err != nil {
		return err
	}
	pools, err := db.All[poolMeter](b.ofUsers(query))
	if err != nil {
		return err
	}
	b.tallies = make(map[place]Tally, len(meters)+len(pools))
	b.hundredths = make(map[place]int64, len(meters))
	for _, row := range meters {
		b.tallies[place{row.UserID, row.NodeID}] = row.Tally
		b.hundredths[place{row.UserID, row.NodeID}] = row.Hundredths
	}
	for _, row := range pools {
		b.tallies[place{row.UserID, allNodes}] = row.Tally
	}
	return nil
}

// turn brings the tallies to the running cycles. Where a cycle was moved, it is counted again from the hourly figures.
func (b *books) turn(query *gorm.DB) error {
	baselines, err := b.readBaselines(query)
	if err != nil {
		return err
	}
	moved := map[place]int64{}
	for key, tally := range b.tallies {
		source, period := b.period(key)
		known := tally.turnTo(period)
		if _, found := baselines[place{key.UserID, allNodes}]; found && source == ByTerm {
			tally.Bytes = tally.Lifetime.less(baselines[key])
		} else if !known {
			moved[key] = tally.CycleStart
		}
		b.tallies[key] = tally
	}
	counted, err := countSince(query, moved)
	if err != nil {
		return err
	}
	for key := range moved {
		tally := b.tallies[key]
		tally.Bytes = counted[key]
		b.tallies[key] = tally
	}
	return nil
}
