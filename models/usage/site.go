package usage

import (
	"context"

	"gorm.io/gorm"

	"github.com/stile-console/stile/models/ledger"
)

// siteWindowQuery takes whole quarter hours from rollups, and the part before the first from events.
const siteWindowQuery = `SELECT
	(SELECT COALESCE(SUM(cost), 0) FROM usage_rollups WHERE scope = ? AND start_second >= ?)
	+ (SELECT COALESCE(SUM(cost), 0) FROM usage_events WHERE started_at >= ? AND started_at < ?),
	(SELECT COALESCE(SUM(reserved), 0) FROM usage_events WHERE state = 'reserved')`

// SiteWindows gives the windows over all users, by the time at which calls began.
func (s *Store) SiteWindows(ctx context.Context) ([]ledger.Window, error) {
	var windows []ledger.Window
	now := s.db.Now().Unix()
	err := s.db.ReadTogether(ctx, func(query *gorm.DB) error {
		for _, span := range ledger.Spans {
			window := span.EmptyWindow(now)
			firstSecond := window.Since.Unix() + 1
			firstQuarter := ledger.RoundUp(firstSecond, ledger.QuarterSeconds)
			row := query.Raw(siteWindowQuery, ledger.SiteQuarters, firstQuarter, firstSecond*1e6, firstQuarter*1e6).Row()
			if err := row.Scan(&window.Committed, &window.Reserved); err != nil {
				return err
			}
			windows = append(windows, window)
		}
		return nil
	})
	return windows, err
}
