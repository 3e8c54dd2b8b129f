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

// Day is the traffic of one calendar day.
type Day struct {
	Start time.Time
	Bytes
}

// UserDays gives a user's true bytes over all nodes, deleted ones too, for the last 30 days of a zone.
func (s *Store) UserDays(ctx context.Context, userID int64, zone *time.Location) ([]Day, error) {
	days := s.emptyDays(zone)
	for _, table := range hourTables {
		if err := addHours(days, s.db.Read(ctx).Table(table).Where("user_id = ?", userID)); err != nil {
			return nil, err
		}
	}
	return days, nil
}

// NodeDays gives a node's true bytes over all users, for the last 30 days of a zone.
func (s *Store) NodeDays(ctx context.Context, nodeID int64, zone *time.Location) ([]Day, error) {
	days := s.emptyDays(zone)
	return days, addHours(days, s.db.Read(ctx).Where("node_id = ?", nodeID))
}

func (s *Store) emptyDays(zone *time.Location) []Day {
	year, month, today := s.db.Now().In(zone).Date()
	days := make([]Day, chartDays)
	for i := range days {
		days[i].Start = time.Date(year, month, today-chartDays+1+i, 0, 0, 0, 0, zone)
	}
	return days
}

func addHours(days []Day, rows *gorm.DB) error {
	rows = rows.Select("hour_start, "+sumBytes).Where("hour_start >= ?", days[0].Start.Unix())
	hours, err := db.All[nodeHour](rows.Group("hour_start"))
	for _, hour := range hours {
		day := &days[sort.Search(len(days), func(i int) bool { return days[i].Start.Unix() > hour.HourStart })-1]
		day.Bytes = day.Plus(hour.Bytes)
	}
	return err
}
