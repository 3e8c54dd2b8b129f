package usage

import (
	"context"

	"gorm.io/gorm"

	"github.com/stile-console/stile/models/db"
	"github.com/stile-console/stile/models/ledger"
)

// ByUser sums each user's calls in a range, in order of charge.
func (s *Store) ByUser(ctx context.Context, filter Filter) ([]Share[int64], error) {
	sums := map[int64]ledger.Sums{}
	for _, query := range s.queriesByUser(ctx, filter) {
		rows, err := db.All[rollupRow](query)
		if err != nil {
			return nil, err
		}
		for _, row := range rows {
			sums[row.ID] = sums[row.ID].Plus(row.Sums)
		}
	}
	return ranked(sums), nil
}

// queriesByUser takes whole UTC days from one row for each user where it can, and the rest from quarter hours.
func (s *Store) queriesByUser(ctx context.Context, filter Filter) []*gorm.DB {
	from, to := filter.From.Unix(), filter.To.Unix()
	firstMidnight := ledger.RoundUp(from, ledger.DaySeconds)
	lastMidnight := ledger.RoundDown(to, ledger.DaySeconds)
	narrowed := filter.UserID != Everyone || filter.Model != "" || filter.ChannelID != 0
	if narrowed || firstMidnight >= lastMidnight {
		return []*gorm.DB{s.quartersByUser(ctx, filter, from, to)}
	}
	days := filter.sumRollups(s.db.Read(ctx), "detail_id AS id", firstMidnight, lastMidnight)
	return []*gorm.DB{
		s.quartersByUser(ctx, filter, from, firstMidnight),
		days.Where("scope = ?", ledger.UserDays).Group("detail_id"),
		s.quartersByUser(ctx, filter, lastMidnight, to),
	}
}

func (s *Store) quartersByUser(ctx context.Context, filter Filter, from, to int64) *gorm.DB {
	users := db.Filter(s.db.Read(ctx).Table("usage_accounts").Select("user_id"), "user_id", filter.UserID)
	return filter.sumRollups(s.db.Read(ctx), "scope AS id", from, to).Where("scope IN (?)", users).Group("scope")
}
