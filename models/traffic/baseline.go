package traffic

import (
	"slices"

	"gorm.io/gorm"

	"github.com/stile-console/stile/models/db"
)

// baseline is a tally's lifetime total when a subscription began. It makes the first cycle exact,
// whatever was counted earlier in that hour or second, and whichever report was under way.
// Every member gets one for their pool. A node that then has none had counted nothing.
type baseline struct {
	UserID         int64 `gorm:"primaryKey;autoIncrement:false"`
	NodeID         int64 `gorm:"primaryKey;autoIncrement:false"`
	SubscriptionID int64 `gorm:"primaryKey;autoIncrement:false"`
	CycleStart     int64
	Bytes
}

func (baseline) TableName() string { return "traffic_baselines" }

// storeBaselines is the plan.TrafficStarter.
func storeBaselines(tx *db.Tx, subscriptionID int64, userIDs []int64) error {
	// One statement, so that the pool and the nodes are read between the same two reports.
	const read = `SELECT user_id, node_id, lifetime_up_bytes AS up_bytes, lifetime_down_bytes AS down_bytes
		FROM traffic_meters WHERE user_id IN ?
		UNION ALL SELECT id, 0, COALESCE(lifetime_up_bytes, 0), COALESCE(lifetime_down_bytes, 0)
		FROM users LEFT JOIN traffic_pools ON user_id = id WHERE id IN ?`
	for some := range slices.Chunk(userIDs, db.BatchSize) {
		var rows []baseline
		if err := tx.Raw(read, some, some).Scan(&rows).Error; err != nil {
			return err
		}
		if len(rows) == 0 {
			continue
		}
		for i := range rows {
			rows[i].SubscriptionID = subscriptionID
			rows[i].CycleStart = tx.Now.Unix()
		}
		if err := tx.Upsert(&rows, "cycle_start", "up_bytes", "down_bytes"); err != nil {
			return err
		}
	}
	return nil
}

// readBaselines reads those from which a running cycle began.
func (b *books) readBaselines(query *gorm.DB) (map[place]Bytes, error) {
	rows, err := db.All[baseline](b.ofPlaces(query))
	if err != nil {
		return nil, err
	}
	running := map[place]Bytes{}
	for _, row := range rows {
		term := b.termOf(row.UserID)
		if term != nil && term.ID == row.SubscriptionID && term.CycleAt(b.now).Start.Unix() == row.CycleStart {
			running[place{row.UserID, row.NodeID}] = row.Bytes
		}
	}
	return running, nil
}

// clearBaselines follows a reset, which takes a place's lifetime total to nothing and the pool's down by as much.
func clearBaselines(tx *db.Tx, key place) error {
	rows, err := db.All[baseline](tx.Where("user_id = ?", key.UserID))
	if err != nil || len(rows) == 0 {
		return err
	}
	cleared := map[int64]Bytes{}
	for _, row := range rows {
		if row.NodeID == key.NodeID {
			cleared[row.SubscriptionID] = row.Bytes
		}
	}
	for i, row := range rows {
		if key.NodeID == allNodes || row.NodeID == key.NodeID {
			rows[i].Bytes = Bytes{}
		} else if row.NodeID == allNodes {
			rows[i].Bytes = row.less(cleared[row.SubscriptionID])
		}
	}
	return tx.Upsert(&rows, "up_bytes", "down_bytes")
}
