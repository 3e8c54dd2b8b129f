package usage

import (
	"cmp"
	"context"
	"maps"
	"slices"
	"strings"
	"sync"
	"time"

	"gorm.io/gorm"
	"gorm.io/gorm/clause"

	"github.com/stile-console/stile/internal/check"
	"github.com/stile-console/stile/models/db"
	"github.com/stile-console/stile/models/ledger"
	"github.com/stile-console/stile/models/price"
)

const (
	// FlushRefusalsEvery is how often a server must call Flush.
	FlushRefusalsEvery = 5 * time.Second
	// RefusalDays is how long refusals are kept.
	RefusalDays = 30
	// OtherModels stands for the unknown names past maxUnknownModels.
	OtherModels = ""
	// maxUnknownModels bounds the rows of one user and hour, since a caller can make up any number of names.
	maxUnknownModels = 20
)

// Refusal is how often one user's calls to a model were refused for a reason, within an hour of the clock.
type Refusal struct {
	UserID      int64 `json:"-"`
	StartSecond int64 `json:"-"`
	// LastAt is the time of the latest.
	LastAt ledger.Instant `json:"time"`
	Model  string         `json:"model"`
	Reason ledger.Reason  `json:"reason"`
	Calls  int64          `json:"count"`
}

// TableName names the table for GORM.
func (Refusal) TableName() string { return "usage_refusals" }

type refusalKey struct {
	userID, hour int64
	model        string
	reason       ledger.Reason
}

type userModel struct {
	userID int64
	model  string
}

// Refusals counts refused calls in memory, and writes the counts now and then.
type Refusals struct {
	db *db.DB
	// flushing makes a reader wait for the counts that another is writing.
	flushing sync.Mutex

	mutex   sync.Mutex
	pending map[refusalKey]Refusal
	// unknown has the made-up names that got a row in unknownHour, and unknownCounts how many each user has.
	unknown       map[userModel]bool
	unknownCounts map[int64]int
	unknownHour   int64
}

// NewRefusals makes the counter.
func NewRefusals(d *db.DB) *Refusals { return &Refusals{db: d, pending: map[refusalKey]Refusal{}} }

// Start gives the function that writes the last counts when the server stops.
func (r *Refusals) Start(ctx context.Context) (stop func(), err error) {
	return func() {
		ctx, cancel := context.WithTimeout(context.WithoutCancel(ctx), FlushRefusalsEvery)
		defer cancel()
		if err := r.Flush(ctx); err != nil {
			r.db.Log.Warn("the last refusals could not be stored", "error", err)
		}
	}, nil
}

// Count notes one refusal, with no query.
func (r *Refusals) Count(userID int64, model string, reason ledger.Reason) {
	now := r.db.Now()
	refusal := Refusal{
		UserID: userID, StartSecond: ledger.RoundDown(now.Unix(), ledger.HourSeconds), LastAt: ledger.InstantOf(now),
		Model: strings.Clone(strings.TrimSpace(check.Clip(model, price.MaxModelLength))), Reason: reason, Calls: 1,
	}
	r.mutex.Lock()
	defer r.mutex.Unlock()
	if reason == ledger.ReasonUnknownModel && !r.hasRoomForName(refusal) {
		refusal.Model = OtherModels
	}
	r.add(refusal)
}

func (r *Refusals) hasRoomForName(refusal Refusal) bool {
	if r.unknown == nil || r.unknownHour != refusal.StartSecond {
		r.unknown = map[userModel]bool{}
		r.unknownCounts = map[int64]int{}
		r.unknownHour = refusal.StartSecond
	}
	name := userModel{refusal.UserID, refusal.Model}
	if !r.unknown[name] && r.unknownCounts[name.userID] < maxUnknownModels {
		r.unknown[name] = true
		r.unknownCounts[name.userID]++
	}
	return r.unknown[name]
}

func (r *Refusals) add(refusal Refusal) {
	key := refusalKey{refusal.UserID, refusal.StartSecond, refusal.Model, refusal.Reason}
	refusal.Calls += r.pending[key].Calls
	refusal.LastAt = max(refusal.LastAt, r.pending[key].LastAt)
	r.pending[key] = refusal
}

// Flush writes what has been counted. If it cannot, the counts wait for the next time.
func (r *Refusals) Flush(ctx context.Context) error {
	r.flushing.Lock()
	defer r.flushing.Unlock()
	rows := r.takePending()
	if len(rows) == 0 {
		return nil
	}
	err := r.db.Write(ctx, func(tx *db.Tx) error { return tx.Clauses(r.addingUp()).CreateInBatches(rows, db.BatchSize).Error })
	if err != nil {
		r.putBack(rows)
	}
	return err
}

// takePending gives the rows in the order of their keys, so that replicas do not deadlock.
func (r *Refusals) takePending() []Refusal {
	r.mutex.Lock()
	defer r.mutex.Unlock()
	rows := slices.SortedFunc(maps.Values(r.pending), func(a, b Refusal) int {
		return cmp.Or(cmp.Compare(a.UserID, b.UserID), cmp.Compare(a.StartSecond, b.StartSecond),
			cmp.Compare(a.Model, b.Model), cmp.Compare(a.Reason, b.Reason))
	})
	clear(r.pending)
	return rows
}

func (r *Refusals) putBack(rows []Refusal) {
	r.mutex.Lock()
	defer r.mutex.Unlock()
	for _, row := range rows {
		r.add(row)
	}
}

func (r *Refusals) addingUp() clause.OnConflict {
	calls, lastAt := "calls + excluded.calls", "MAX(last_at, excluded.last_at)"
	if r.db.Engine == db.MySQL {
		calls, lastAt = "calls + VALUES(calls)", "GREATEST(last_at, VALUES(last_at))"
	}
	return clause.OnConflict{DoUpdates: clause.Set{
		{Column: clause.Column{Name: "calls"}, Value: gorm.Expr(calls)},
		{Column: clause.Column{Name: "last_at"}, Value: gorm.Expr(lastAt)},
	}}
}

// Latest reads a user's refusals, the newest first. What other replicas have counted shows after their next flush.
func (r *Refusals) Latest(ctx context.Context, userID int64, limit int) ([]Refusal, error) {
	_ = r.Flush(ctx) // While writes fail, what is stored can still be read, and the job reports the failure.
	query := r.db.Read(ctx).Where("user_id = ? AND start_second >= ?", userID, r.oldestHour())
	return db.All[Refusal](query.Order("start_second DESC, last_at DESC, model, reason").Limit(limit))
}

// Prune deletes the refusals that are older than RefusalDays.
func (r *Refusals) Prune(ctx context.Context) error {
	return r.db.Write(ctx, func(tx *db.Tx) error {
		return tx.Where("start_second < ?", r.oldestHour()).Delete(&Refusal{}).Error
	})
}

func (r *Refusals) oldestHour() int64 { return r.db.Now().Unix() - RefusalDays*ledger.DaySeconds }
