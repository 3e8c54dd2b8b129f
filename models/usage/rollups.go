package usage

import (
	"cmp"
	"slices"

	"gorm.io/gorm"

	"github.com/stile-console/stile/models/db"
	"github.com/stile-console/stile/models/ledger"
)

// Share is the part of a report that falls to one model, channel or user.
type Share[K cmp.Ordered] struct {
	Key K
	ledger.Sums
}

// rollupRow is a sum of rollups. Its id is a channel's or a user's, as the query says.
type rollupRow struct {
	Day, ID int64
	Model   string
	ledger.Sums
}

// sumRollups selects some columns and the sums of the filter's rollups, from one second up to another.
func (f Filter) sumRollups(query *gorm.DB, columns string, from, to int64) *gorm.DB {
	query = query.Table("usage_rollups").Select(columns + ", " + ledger.SummedColumns(f.WithCosts))
	query = db.Filter(query, "model", f.Model)
	query = db.Filter(query, "channel_id", f.ChannelID)
	query = db.Filter(query, "detail_id", f.KeyID)
	return query.Where("start_second >= ? AND start_second < ?", from, to)
}

func (f Filter) quarters() ledger.Scope {
	if f.UserID == Everyone {
		return ledger.SiteQuarters
	}
	return ledger.QuartersOf(f.UserID)
}

// ranked gives the shares that have calls, in order of charge.
func ranked[K cmp.Ordered](sums map[K]ledger.Sums) []Share[K] {
	var shares []Share[K]
	for key, sum := range sums {
		if sum.Calls > 0 {
			shares = append(shares, Share[K]{key, sum})
		}
	}
	slices.SortFunc(shares, func(a, b Share[K]) int {
		return cmp.Or(cmp.Compare(b.Charge, a.Charge), cmp.Compare(b.Calls, a.Calls), cmp.Compare(a.Key, b.Key))
	})
	return shares
}
