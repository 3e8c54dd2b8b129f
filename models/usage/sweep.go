package usage

import (
	"context"
	"slices"
	"time"

	"gorm.io/gorm"

	"github.com/stile-console/stile/models/db"
)

const (
	// TickEvery is how often a server must call Tick.
	TickEvery = 2 * time.Second
	// deadAfter is the silence after which a process counts as dead.
	deadAfter = time.Minute
	// steadyAfter is the number of good ticks that the others get to show signs of life after an outage, which silenced them too.
	steadyAfter = 5
)

type process struct {
	ID         int64 `gorm:"primaryKey;autoIncrement:false"`
	SeenSecond int64
}

func (process) TableName() string { return "usage_processes" }

// Tick shows that this process is alive, and frees the reservations of those that are not. On an idle server it writes nothing.
func (l *Ledger) Tick(ctx context.Context) error {
	ctx, cancel := context.WithTimeout(ctx, batchTimeout)
	defer cancel()
	started := time.Now()
	err := l.tick(ctx)
	if err != nil || time.Since(started) > TickEvery {
		l.steadyTicks.Store(0)
	}
	return err
}

func (l *Ledger) tick(ctx context.Context) error {
	if l.running.Load() > 0 {
		if err := l.beat(ctx); err != nil {
			return err
		}
	}
	silentSince := l.db.Now().Add(-deadAfter)
	alive := l.db.Read(ctx).Model(&process{}).Select("id").Where("seen_second > ?", silentSince.Unix())
	orphans, err := reservedIn(l.db.Read(ctx).Where("process_id <> ? AND started_at <= ? AND process_id NOT IN (?)", l.processID, InstantOf(silentSince), alive))
	if err != nil || l.steadyTicks.Add(1) <= steadyAfter {
		return err
	}
	return l.expire(ctx, orphans)
}

func (l *Ledger) beat(ctx context.Context) error {
	return l.transact(ctx, false, func(b *batch) error {
		return write(b.session, table{name: "usage_processes", columns: "id,seen_second", replaced: "seen_second"}, []int64{l.processID}, func(v *values, id int64) {
			v.numbers(id, l.db.Now().Unix())
		})
	})
}

func reservedIn(query *gorm.DB) ([]Event, error) {
	return db.All[Event](query.Where("state = ?", Reserved))
}

// expireStrays frees the reservations that a query finds, but for those of this process's running calls. Only the writer may call it once that runs.
func (l *Ledger) expireStrays(ctx context.Context, query *gorm.DB) error {
	events, err := reservedIn(query)
	if err != nil {
		return err
	}
	return l.expire(ctx, slices.DeleteFunc(events, func(event Event) bool { return l.held[event.ID] }))
}

func (l *Ledger) expire(ctx context.Context, events []Event) error {
	for chunk := range slices.Chunk(events, maxBatch) {
		ops := make([]*operation, len(chunk))
		for i, event := range chunk {
			event.State = Expired
			ops[i] = &operation{event: &event}
		}
		if err := l.transact(ctx, true, func(b *batch) error { return b.apply(ops) }); err != nil {
			return err
		}
		l.db.Log.Warn("freed reservations whose calls were lost", "count", len(chunk))
	}
	return nil
}
