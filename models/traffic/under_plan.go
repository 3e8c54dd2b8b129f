package traffic

import (
	"time"

	"gorm.io/gorm"

	"github.com/stile-console/stile/models/db"
	"github.com/stile-console/stile/models/plan"
)

// underPlanSince is the plan.TrafficReader. Neither a reset nor deleting a node takes anything off it.
func underPlanSince(query *gorm.DB, userID int64, since time.Time) ([]plan.Traffic, error) {
	ownQuota := map[string]string{liveHours: hasOwnQuota, deletedHours: "MAX(own_quota)"}
	var all []plan.Traffic
	for _, table := range hourTables {
		sums := query.Table(table).
			Select("user_id, node_id, SUM("+everCounted+") AS bytes, "+ownQuota[table]+" AS own_quota").
			Where("user_id = ? AND hour_start >= ?", userID, since.Truncate(time.Hour).Unix())
		onNodes, err := db.All[plan.Traffic](sums.Group("user_id, node_id"))
		if err != nil {
			return nil, err
		}
		all = append(all, onNodes...)
	}
	return all, nil
}
