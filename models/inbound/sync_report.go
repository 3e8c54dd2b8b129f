package inbound

import (
	"context"
	"math"

	"github.com/stile-console/stile/internal/check"
	"github.com/stile-console/stile/internal/nodesync"
	"github.com/stile-console/stile/models/db"
	"github.com/stile-console/stile/models/traffic"
)

const maxRunLength = 64

// nodeRun is the last report that was counted from one run of a daemon.
type nodeRun struct {
	NodeID     int64  `gorm:"primaryKey;autoIncrement:false"`
	Run        string `gorm:"primaryKey"`
	LastReport int64
}

// countReport counts a report once, however often it comes.
func (s *Store) countReport(ctx context.Context, nodeID int64, report nodesync.Report) error {
	if err := check.Name("report.run", &report.Run, maxRunLength); err != nil {
		return err
	}
	if err := check.Between("report.number", report.Number, 1, math.MaxInt64); err != nil {
		return err
	}
	amounts := make(map[int64]traffic.Bytes, len(report.Traffic))
	for userID, bytes := range report.Traffic {
		amounts[userID] = traffic.Bytes{Up: bytes.Up, Down: bytes.Down}
	}
	return s.traffic.CountOnce(ctx, nodeID, amounts, func(tx *db.Tx) (isNew bool, err error) {
		run := nodeRun{NodeID: nodeID, Run: report.Run}
		if err := tx.Limit(1).Find(&run).Error; err != nil {
			return false, err
		}
		if report.Number <= run.LastReport {
			return false, nil
		}
		run.LastReport = report.Number
		return true, tx.Upsert(&run, "last_report")
	})
}
