package usage

import (
	"context"
	"math"
	"time"

	"gorm.io/gorm"

	"github.com/stile-console/stile/models/db"
	"github.com/stile-console/stile/models/ledger"
)

// In place of a user's id, Everyone reaches all users' calls and is for root. Nobody reaches none.
const (
	Everyone int64 = 0
	Nobody   int64 = math.MaxInt64
)

// Filter narrows calls. Zero fields match all. From is in the range, and To is not.
type Filter struct {
	UserID, KeyID, ChannelID int64
	Model                    string
	From, To                 time.Time
	// State and RequestID narrow events only, since rollups know neither.
	State     ledger.State
	RequestID string
	// WithCosts also sums what calls cost, which is for root alone.
	WithCosts bool
}

// Event reads one call of a user.
func (s *Store) Event(ctx context.Context, userID, id int64) (ledger.Event, error) {
	return db.ByID[ledger.Event](db.Filter(s.db.Read(ctx), "user_id", userID), id)
}

// Events reads a page of calls, newest first.
func (s *Store) Events(ctx context.Context, filter Filter, paging db.Paging) (db.Page[ledger.Event], error) {
	query := filter.events(s.db.Read(ctx))
	end := ledger.Instant(math.MaxInt64)
	if !filter.To.IsZero() {
		end = ledger.InstantOf(filter.To)
	}
	if paging.BeforeID > 0 {
		// The indexes are in order of time, which ids follow only as long as no clock is set back.
		following := s.db.Read(ctx).Select("id", "started_at").Where("id >= ?", paging.BeforeID)
		last, err := db.All[ledger.Event](following.Order("id").Limit(1))
		if err != nil {
			return db.Page[ledger.Event]{}, err
		}
		if len(last) > 0 {
			query = query.Where("started_at <> ? OR id < ?", last[0].StartedAt, paging.BeforeID)
			end = min(end, last[0].StartedAt+1)
		}
	}
	query = query.Where("started_at < ?", end).Order("started_at DESC")
	return db.List(query, db.Paging{Limit: paging.Limit}, func(event ledger.Event) int64 { return event.ID })
}

// events applies all of the filter but To.
func (f Filter) events(query *gorm.DB) *gorm.DB {
	query = db.Filter(query, "user_id", f.UserID)
	query = db.Filter(query, "key_id", f.KeyID)
	query = db.Filter(query, "channel_id", f.ChannelID)
	query = db.Filter(query, "model", f.Model)
	query = db.Filter(query, "request_id", f.RequestID)
	if f.State == ledger.Committed {
		// Nearly all calls are committed, so the index of states would be the worst way to find a user's.
		query = query.Where("state NOT IN ?", []ledger.State{ledger.Reserved, ledger.Void, ledger.Expired})
	} else {
		query = db.Filter(query, "state", f.State)
	}
	if !f.From.IsZero() {
		query = query.Where("started_at >= ?", ledger.InstantOf(f.From))
	}
	return query
}
