package traffic

import (
	"errors"
	"time"

	"gorm.io/gorm"

	"github.com/stile-console/stile/internal/cycle"
	"github.com/stile-console/stile/models/db"
	"github.com/stile-console/stile/models/node"
)

// place is one user on one node.
type place struct{ UserID, NodeID int64 }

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

// meter holds the bytes of the cycle that was running when they were last counted. Times are Unix seconds.
type meter struct {
	UserID     int64 `gorm:"primaryKey;autoIncrement:false"`
	NodeID     int64 `gorm:"primaryKey;autoIncrement:false"`
	CycleStart int64
	Bytes
	Lifetime  Bytes `gorm:"embedded;embeddedPrefix:lifetime_"`
	CountedAt int64
}

func (meter) TableName() string { return "traffic_meters" }

// books holds what quotas are worked out from, with every meter brought to the cycle that runs now.
type books struct {
	now      time.Time
	calendar *cycle.Calendar
	settings map[place]nodeQuota
	cycles   map[int64]cycle.Cycle
	meters   map[place]meter
}

// readBooks reads the books of some users, or of all for nil.
func (s *Store) readBooks(query *gorm.DB, nodes []node.Node, userIDs []int64, now time.Time) (*books, error) {
	ofUsers := db.Among(query, "user_id", userIDs).Session(&gorm.Session{})
	ofPlaces := ofUsers
	if len(nodes) == 1 {
		ofPlaces = ofUsers.Where("node_id = ?", nodes[0].ID).Session(&gorm.Session{})
	}
	settings, settingsErr := db.All[nodeQuota](ofPlaces)
	cycles, cyclesErr := db.All[userCycle](ofUsers)
	meters, metersErr := db.All[meter](ofPlaces)
	b := &books{now: now, calendar: s.calendar, settings: map[place]nodeQuota{}, cycles: map[int64]cycle.Cycle{}, meters: make(map[place]meter, len(meters))}
	for _, row := range settings {
		b.settings[place{row.UserID, row.NodeID}] = row
	}
	for _, row := range cycles {
		b.cycles[row.UserID] = row.Cycle
	}
	return b, errors.Join(settingsErr, cyclesErr, metersErr, b.turn(ofPlaces, nodes, meters))
}

// period gives the running cycle. Until root chooses, a quota follows the user if they have a cycle of their own, and else the node.
func (b *books) period(userID int64, on node.Node) (ResetSource, cycle.Period) {
	source := b.settings[place{userID, on.ID}].ResetSource
	own, hasOwn := b.cycles[userID]
	if source == ByNode || (source == "" && !hasOwn) {
		return ByNode, b.calendar.Period(on.Cycle, b.now)
	}
	if !hasOwn {
		own = cycle.Monthly
	}
	return ByUser, b.calendar.Period(own, b.now)
}

// turn brings meters to the running cycle. Where root has moved a cycle under a meter, it is counted again from the hourly figures.
func (b *books) turn(ofPlaces *gorm.DB, nodes []node.Node, meters []meter) error {
	byID := make(map[int64]node.Node, len(nodes))
	for _, one := range nodes {
		byID[one.ID] = one
	}
	moved := map[int64]bool{}
	recount := map[place]int64{}
	for _, row := range meters {
		key := place{row.UserID, row.NodeID}
		_, period := b.period(row.UserID, byID[row.NodeID])
		start := period.Start.Unix()
		switch {
		case period.Start.IsZero():
			row.Bytes = row.Lifetime
		case row.CycleStart == start:
		case row.CountedAt < start:
			row.Bytes = Bytes{}
		default:
			row.Bytes, moved[start], recount[key] = Bytes{}, true, start
		}
		row.CycleStart = start
		b.meters[key] = row
	}
	for start := range moved {
		sums, err := db.All[userHour](ofPlaces.Select("user_id, node_id, "+sumBytes).Where("hour_start >= ?", start).Group("user_id, node_id"))
		if err != nil {
			return err
		}
		for _, sum := range sums {
			if key := (place{sum.UserID, sum.NodeID}); recount[key] == start {
				row := b.meters[key]
				row.Bytes = sum.Bytes
				b.meters[key] = row
			}
		}
	}
	return nil
}
