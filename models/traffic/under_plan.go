package traffic

import (
	"time"

	"gorm.io/gorm"

	"github.com/stile-console/stile/models/db"
	"github.com/stile-console/stile/models/plan"
)

// underPlanSince is the plan.TrafficReader. Where root has set a user's own limit, the traffic is not the plan's.
func underPlanSince(query *gorm.DB, userID int64, since time.Time) ([]plan.Traffic, error) {
	withOwnLimit := query.Model(&nodeQuota{}).Select("node_id").Where("user_id = ? AND limit_bytes IS NOT NULL", userID)
	hours := query.Table(userHour{}.TableName()).Select("user_id, node_id, SUM(up_bytes + down_bytes) AS bytes").
		Where("user_id = ? AND hour_start >= ?", userID, since.Truncate(time.Hour).Unix()).
		Where("node_id NOT IN (?)", withOwnLimit)
	return db.All[plan.Traffic](hours.Group("user_id, node_id"))
}
