package ledger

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
	// steadyAfter is how many good ticks the others get to show signs of life after an outage, which silenced them too.
	steadyAfter = 5
)

type process struct {
	ID         int64 `gorm:"primaryKey;autoIncrement:false"`
	SeenSecond int64
}

func (process) TableName() string { return "usage_processes" }

// Tick shows that this process is alive, and frees the holds of those that are not.
// On an idle server it writes nothing.
func (l *Ledger) Tick(ctx context.Context) error {
	ctx, cancel := context.WithTimeout(ctx, batchTimeout)
	defer cancel()
	started := time.Now()
	err := l.writer.tick(ctx)
	if err != nil || time.Since(started) > TickEvery {
		l.writer.steadyTicks.Store(0)
	}
	return err
}

func (w *writer) tick(ctx context.Context) error {
	if w.running.Load() > 0 {
		if err := w.showAlive(ctx); err != nil {
			return err
		}
	}
	silentSince := w.db.Now().Add(-deadAfter)
	alive := w.db.Read(ctx).Model(&process{}).Select("id").Where("seen_second > ?", silentSince.Unix())
	ofTheDead := w.db.Read(ctx).
		Where("process_id <> ? AND started_at <= ? AND process_id NOT IN (?)", w.processID, InstantOf(silentSince), alive)
	orphans, err := heldIn(ofTheDead)
	if err != nil {
		return err
	}
	if w.steadyTicks.Add(1) <= steadyAfter {
		return nil
	}
	return w.expire(ctx, orphans)
}

func (w *writer) showAlive(ctx context.Context) error {
	into := table{name: "usage_processes", columns: "id,seen_second", replaced: "seen_second"}
	return w.transact(ctx, survivesProcess, func(b *batch) error {
		seen := []process{{ID: w.processID, SeenSecond: w.db.Now().Unix()}}
		return insert(b.connection, into, seen, func(v *values, p process) { v.numbers(p.ID, p.SeenSecond) })
	})
}

// recoverFromFailure proves that the database takes writes again.
// It also frees the holds of a batch that was stored although it reported an error.
func (w *writer) recoverFromFailure(ctx context.Context) error {
	ctx, cancel := context.WithTimeout(ctx, batchTimeout)
	defer cancel()
	if err := w.showAlive(ctx); err != nil {
		return err
	}
	return w.expireStrays(ctx, w.db.Read(ctx).Where("process_id = ?", w.processID))
}

func heldIn(query *gorm.DB) ([]Event, error) {
	return db.All[Event](query.Where("state = ?", Reserved))
}

// expireStrays frees the holds that a query finds, but for those of this process's running calls.
// Once the goroutine runs, only it may call this.
func (w *writer) expireStrays(ctx context.Context, query *gorm.DB) error {
	events, err := heldIn(query)
	if err != nil {
		return err
	}
	strays := slices.DeleteFunc(events, func(event Event) bool { return w.heldEvents[event.ID] })
	return w.expire(ctx, strays)
}

func (w *writer) expire(ctx context.Context, events []Event) error {
	for chunk := range slices.Chunk(events, maxBatch) {
		ops := make([]*operation, len(chunk))
		for i, event := range chunk {
			event.State = Expired
			ops[i] = &operation{kind: settling, event: &event}
		}
		if err := w.transact(ctx, survivesMachine, func(b *batch) error { return b.apply(ops) }); err != nil {
			return err
		}
		w.db.Log.Warn("freed reservations whose calls were lost", "count", len(chunk))
	}
	return nil
}
