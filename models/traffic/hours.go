package traffic

import (
	"slices"
	"strings"

	"gorm.io/gorm"

	"github.com/stile-console/stile/models/db"
	"github.com/stile-console/stile/models/node"
)

const (
	liveHours    = "user_traffic_hours"
	deletedHours = "deleted_node_hours"

	sumCounted = "SUM(up_bytes + extra_up_bytes) AS up_bytes, SUM(down_bytes + extra_down_bytes) AS down_bytes"
	// everCounted is what a row has counted, before any reset too.
	everCounted = "up_bytes + down_bytes + extra_up_bytes + extra_down_bytes + reset_bytes"
	// hasOwnQuota tells of a row of liveHours whether root has set the user's own limit on its node.
	hasOwnQuota = "EXISTS (SELECT 1 FROM node_quotas AS own WHERE own.limit_bytes IS NOT NULL " +
		"AND own.user_id = user_traffic_hours.user_id AND own.node_id = user_traffic_hours.node_id)"
)

// hourTables together hold all of a user's hourly figures.
var hourTables = []string{liveHours, deletedHours}

// userHour has true bytes. What counts toward limits is those plus the extra ones, which may be negative.
type userHour struct {
	UserID    int64 `gorm:"primaryKey;autoIncrement:false"`
	NodeID    int64 `gorm:"primaryKey;autoIncrement:false"`
	HourStart int64 `gorm:"primaryKey;autoIncrement:false"`
	Bytes
	Extra Bytes `gorm:"embedded;embeddedPrefix:extra_"`
}

func (userHour) TableName() string { return liveHours }

func (h userHour) plus(moved, counted Bytes) userHour {
	h.Bytes = h.Plus(moved)
	h.Extra = h.Extra.Plus(Bytes{Up: counted.Up - moved.Up, Down: counted.Down - moved.Down})
	return h
}

type nodeHour struct {
	NodeID    int64 `gorm:"primaryKey;autoIncrement:false"`
	HourStart int64 `gorm:"primaryKey;autoIncrement:false"`
	Bytes
}

func (nodeHour) TableName() string { return "node_traffic_hours" }

// countSince adds up the counted bytes of some places, each from the first whole hour after a time of its own.
func countSince(query *gorm.DB, starts map[place]int64) (map[place]Bytes, error) {
	var pools, onNodes []place
	for key := range starts {
		if key.NodeID == allNodes {
			pools = append(pools, key)
		} else {
			onNodes = append(onNodes, key)
		}
	}
	counted := make(map[place]Bytes, len(starts))
	add := func(table, group string, places []place) error {
		for some := range slices.Chunk(places, db.BatchSize) {
			rows := since(query.Table(table), some, starts)
			sums, err := db.All[userHour](rows.Select(group + ", " + sumCounted).Group(group))
			if err != nil {
				return err
			}
			for _, sum := range sums {
				key := place{sum.UserID, sum.NodeID}
				counted[key] = counted[key].Plus(sum.Bytes)
			}
		}
		return nil
	}
	for _, table := range hourTables {
		if err := add(table, "user_id", pools); err != nil {
			return nil, err
		}
	}
	return counted, add(liveHours, "user_id, node_id", onNodes)
}

// since keeps the rows of some places from their starts on. Every term has its own start, so one query names them all.
func since(rows *gorm.DB, places []place, starts map[place]int64) *gorm.DB {
	conditions := make([]string, len(places))
	var values []any
	for i, key := range places {
		if key.NodeID == allNodes {
			conditions[i] = "(user_id = ? AND hour_start >= ?)"
			values = append(values, key.UserID, starts[key])
		} else {
			conditions[i] = "(user_id = ? AND node_id = ? AND hour_start >= ?)"
			values = append(values, key.UserID, key.NodeID, starts[key])
		}
	}
	return rows.Where(strings.Join(conditions, " OR "), values...)
}

// keepHoursOfDeleted copies the figures that go with a node, since pools and the credit of terms rest on them.
func keepHoursOfDeleted(tx *db.Tx, kind node.Kind, id int64) error {
	if kind != node.KindNode {
		return nil
	}
	// No report may come between the copy and the deletion.
	if _, err := db.ByID[node.Node](tx.Locked(), id); err != nil {
		return err
	}
	const columns = "user_id, node_id, hour_start, up_bytes, down_bytes, extra_up_bytes, extra_down_bytes, reset_bytes"
	const insert = "INSERT INTO " + deletedHours + " (" + columns + ", own_quota) "
	return tx.Exec(insert+"SELECT "+columns+", "+hasOwnQuota+" FROM "+liveHours+" WHERE node_id = ?", id).Error
}
