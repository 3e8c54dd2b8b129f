package usage

import (
	"context"
	"fmt"
	"time"

	"github.com/stile-console/stile/internal/money"
	"github.com/stile-console/stile/models/db"
	"github.com/stile-console/stile/models/ledger"
)

// Day is one day of a report.
type Day struct {
	Start time.Time
	ledger.Sums
	ChargeByModel map[string]money.Micros
}

// Report sums the calls of a range of days. Shares are in order of charge.
type Report struct {
	Total    ledger.Sums
	Days     []Day
	Models   []Share[string]
	Channels []Share[int64]
}

// Report reads the rollups from one midnight to another, by the days of the zone that filter.From is in.
func (s *Store) Report(ctx context.Context, filter Filter) (Report, error) {
	var rows []rollupRow
	// Each stretch has one offset from UTC, so that its days can be told by arithmetic.
	for start := filter.From; start.Before(filter.To); {
		_, end := start.ZoneBounds()
		if end.IsZero() || end.After(filter.To) {
			end = filter.To
		}
		found, err := s.readStretch(ctx, filter, start, end)
		if err != nil {
			return Report{}, err
		}
		rows = append(rows, found...)
		start = end.In(filter.From.Location())
	}
	return newReport(filter, rows), nil
}

func (s *Store) readStretch(ctx context.Context, filter Filter, start, end time.Time) ([]rollupRow, error) {
	_, offset := start.Zone()
	day := fmt.Sprintf("start_second + %[1]d - (start_second + %[1]d) %% %[2]d", offset, ledger.DaySeconds)
	query := filter.sumRollups(s.db.Read(ctx), day+" AS day, model, channel_id AS id", start.Unix(), end.Unix())
	return db.All[rollupRow](query.Where("scope = ?", filter.quarters()).Group("day, model, channel_id"))
}

func newReport(filter Filter, rows []rollupRow) Report {
	var report Report
	places := map[int64]int{}
	for start := filter.From; start.Before(filter.To); start = dayAfter(start, 1) {
		year, month, day := start.Date()
		places[time.Date(year, month, day, 0, 0, 0, 0, time.UTC).Unix()] = len(report.Days)
		report.Days = append(report.Days, Day{Start: start, ChargeByModel: map[string]money.Micros{}})
	}
	models := map[string]ledger.Sums{}
	channels := map[int64]ledger.Sums{}
	for _, row := range rows {
		report.Total = report.Total.Plus(row.Sums)
		models[row.Model] = models[row.Model].Plus(row.Sums)
		channels[row.ID] = channels[row.ID].Plus(row.Sums)
		if place, shown := places[row.Day]; shown {
			report.Days[place].Sums = report.Days[place].Plus(row.Sums)
			report.Days[place].ChargeByModel[row.Model] += row.Charge
		}
	}
	report.Models = ranked(models)
	report.Channels = ranked(channels)
	return report
}

// Today sums a user's calls, or everyone's, since midnight in a zone.
func (s *Store) Today(ctx context.Context, userID int64, zone *time.Location) (ledger.Sums, error) {
	now := s.db.Now().In(zone)
	report, err := s.Report(ctx, Filter{UserID: userID, From: StartOfDay(now), To: dayAfter(now, 1)})
	return report.Total, err
}
