package ledger

import (
	"context"
	"maps"
	"slices"

	"github.com/stile-console/stile/models/db"
)

// FreeSearches counts the searches that upstreams ran for a model whose price had no rate for them.
type FreeSearches struct {
	Model      string `gorm:"primaryKey"`
	Searches   int64
	LastSecond int64
}

// TableName names the table for GORM.
func (FreeSearches) TableName() string { return "usage_free_searches" }

// FreeSearches lists the models that have had any within the longest window, the most first.
func (l *Ledger) FreeSearches(ctx context.Context) ([]FreeSearches, error) {
	recent := l.db.Read(ctx).Where("last_second > ?", l.db.Now().Unix()-longestWindowSeconds)
	return db.All[FreeSearches](recent.Order("searches DESC, model"))
}

func (b *batch) storeFreeSearches() error {
	if len(b.freeSearches) == 0 {
		return nil
	}
	into := table{
		name: "usage_free_searches", columns: "model,searches,last_second",
		replaced: "last_second", increased: "searches",
	}
	return insert(b.connection, into, slices.Sorted(maps.Keys(b.freeSearches)), func(v *values, model string) {
		v.texts(model)
		v.numbers(b.freeSearches[model].Searches, b.freeSearches[model].LastSecond)
	})
}
