package usage

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"strings"
	"time"

	"gorm.io/gorm"

	"github.com/stile-console/stile/internal/money"
	"github.com/stile-console/stile/models/db"
)

// Share is the part of a report that falls to one model, channel or user.
type Share[K cmp.Ordered] struct {
	Key K
	Sums
}

// Day is one day of a report.
type Day struct {
	Start time.Time
	Sums
	CostByModel map[string]money.Micros
}

// Report sums the calls of a range of days. Shares are in order of cost.
type Report struct {
	Total    Sums
	Days     []Day
	Models   []Share[string]
	Channels []Share[int64]
}

type rollupRow struct {
	Day, ID int64
	Model   string
	Sums
}

func selectSums(query *gorm.DB, columns string) *gorm.DB {
	for column := range strings.SplitSeq(sumColumns, ",") {
		columns += ", SUM(" + column + ") AS " + column
	}
	return query.Table("usage_rollups").Select(columns)
}

func (f Filter) rollups(query *gorm.DB, from, to int64) *gorm.DB {
	query = db.Filter(db.Filter(query, "model", f.Model), "channel_id", f.ChannelID)
	return db.Filter(query, "detail_id", f.KeyID).Where("start_second >= ? AND start_second < ?", from, to)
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
		_, offset := start.Zone()
		day := fmt.Sprintf("start_second + %[1]d - (start_second + %[1]d) %% %[2]d AS day, model, channel_id AS id", offset, daySeconds)
		query := filter.rollups(selectSums(s.db.Read(ctx), day), start.Unix(), end.Unix()).Where("scope = ?", filter.UserID)
		found, err := db.All[rollupRow](query.Group("day, model, channel_id"))
		if err != nil {
			return Report{}, err
		}
		rows, start = append(rows, found...), end.In(filter.From.Location())
	}
	return newReport(filter, rows), nil
}

func newReport(filter Filter, rows []rollupRow) Report {
	var report Report
	places := map[int64]int{}
	for start := filter.From; start.Before(filter.To); start = dayAfter(start, 1) {
		year, month, day := start.Date()
		places[time.Date(year, month, day, 0, 0, 0, 0, time.UTC).Unix()] = len(report.Days)
		report.Days = append(report.Days, Day{Start: start, CostByModel: map[string]money.Micros{}})
	}
	models, channels := map[string]Sums{}, map[int64]Sums{}
	for _, row := range rows {
		report.Total = report.Total.plus(row.Sums)
		models[row.Model], channels[row.ID] = models[row.Model].plus(row.Sums), channels[row.ID].plus(row.Sums)
		if place, shown := places[row.Day]; shown {
			report.Days[place].Sums = report.Days[place].plus(row.Sums)
			report.Days[place].CostByModel[row.Model] += row.Cost
		}
	}
	report.Models, report.Channels = ranked(models), ranked(channels)
	return report
}

func ranked[K cmp.Ordered](sums map[K]Sums) []Share[K] {
	var shares []Share[K]
	for key, sum := range sums {
		if sum.Calls > 0 {
			shares = append(shares, Share[K]{key, sum})
		}
	}
	slices.SortFunc(shares, func(a, b Share[K]) int {
		return cmp.Or(cmp.Compare(b.Cost, a.Cost), cmp.Compare(b.Calls, a.Calls), cmp.Compare(a.Key, b.Key))
	})
	return shares
}

// ByUser sums each user's calls in a range, in order of cost. Whole UTC days come from one row for each user, and the rest from quarter hours.
func (s *Store) ByUser(ctx context.Context, filter Filter) ([]Share[int64], error) {
	quarters := func(from, to int64) *gorm.DB {
		users := db.Filter(s.db.Read(ctx).Model(&totals{}).Select("user_id"), "user_id", filter.UserID)
		return filter.rollups(selectSums(s.db.Read(ctx), "scope AS id"), from, to).Where("scope IN (?)", users).Group("scope")
	}
	from, to := filter.From.Unix(), filter.To.Unix()
	queries := []*gorm.DB{quarters(from, to)}
	if first, last := ceil(from, daySeconds), floor(to, daySeconds); first < last && filter.UserID == Everyone && filter.Model == "" && filter.ChannelID == 0 {
		days := filter.rollups(selectSums(s.db.Read(ctx), "detail_id AS id"), first, last).Where("scope = ?", userDays).Group("detail_id")
		queries = []*gorm.DB{quarters(from, first), days, quarters(last, to)}
	}
	sums := map[int64]Sums{}
	for _, query := range queries {
		rows, err := db.All[rollupRow](query)
		if err != nil {
			return nil, err
		}
		for _, row := range rows {
			sums[row.ID] = sums[row.ID].plus(row.Sums)
		}
	}
	return ranked(sums), nil
}

// Today sums a user's calls, or everyone's, since midnight in a zone.
func (s *Store) Today(ctx context.Context, userID int64, zone *time.Location) (Sums, error) {
	now := s.db.Now().In(zone)
	report, err := s.Report(ctx, Filter{UserID: userID, From: StartOfDay(now), To: dayAfter(now, 1)})
	return report.Total, err
}
