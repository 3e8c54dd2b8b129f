package traffic

import (
	"context"
	"sort"
	"time"

	"gorm.io/gorm"

	"github.com/stile-console/stile/models/db"
)

const (
	chartDays = 30
	sumBytes  = "SUM(up_bytes) AS up_bytes, SUM(down_bytes) AS down_bytes"
)

type userHour struct {
	UserID    int64 `gorm:"primaryKey;autoIncrement:false"`
	NodeID    int64 `gorm:"primaryKey;autoIncrement:false"`
	HourStart int64 `gorm:"primaryKey;autoIncrement:false"`
	Bytes
}

func (userHour) TableName() string { return "user_traffic_hours" }

type nodeHour struct {
	NodeID    int64 `gorm:"primaryKey;autoIncrement:false"`
	HourStart int64 `gorm:"primaryKey;autoIncrement:false"`
	Bytes
}

func (nodeHour) TableName() string { return "node_traffic_hours" }

// Day is the traffic of one calendar day.
type Day struct {
	Start time.Time
	Bytes
}

// UserDays gives a user's traffic over all nodes, for the last 30 days of a zone.
func (s *Store) UserDays(ctx context.Context, userID int64, zone *time.Location) ([]Day, error) {
	return s.days(s.db.Read(ctx).Table(userHour{}.TableName()).Where("user_id = ?", userID), zone)
}

// NodeDays gives a node's traffic over all users, for the last 30 days of a zone.
func (s *Store) NodeDays(ctx context.Context, nodeID int64, zone *time.Location) ([]Day, error) {
	return s.days(s.db.Read(ctx).Where("node_id = ?", nodeID), zone)
}

func (s *Store) days(rows *gorm.DB, zone *time.Location) ([]Day, error) {
	year, month, today := s.db.Now().In(zone).Date()
	days := make([]Day, chartDays)
	for i := range days {
		days[i].Start = time.Date(year, month, today-chartDays+1+i, 0, 0, 0, 0, zone)
	}
	hours, err := db.All[nodeHour](rows.Select("hour_start, "+sumBytes).Where("hour_start >= ?", days[0].Start.Unix()).Group("hour_start"))
	for _, hour := range hours {
		day := &days[sort.Search(len(days), func(i int) bool { return days[i].Start.Unix() > hour.HourStart })-1]
		day.Bytes = day.Plus(hour.Bytes)
	}
	return days, err
}
