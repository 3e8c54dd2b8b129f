package usage

import (
	"context"
	"math"
	"time"

	"github.com/stile-console/stile/models/db"
)

// Everyone in place of a user's id reaches all users' calls. It is for root.
const Everyone int64 = 0

// Filter narrows calls. Zero fields match all. From is in the range, and To is not.
type Filter struct {
	UserID, KeyID, ChannelID int64
	Model                    string
	From, To                 time.Time
	// State and RequestID narrow events only, since rollups know neither.
	State     State
	RequestID string
}

// Event reads one call of a user.
func (s *Store) Event(ctx context.Context, userID, id int64) (Event, error) {
	return db.ByID[Event](db.Filter(s.db.Read(ctx), "user_id", userID), id)
}

// Events reads a page of calls, newest first.
func (s *Store) Events(ctx context.Context, filter Filter, paging db.Paging) (db.Page[Event], error) {
	query := db.Filter(db.Filter(s.db.Read(ctx), "user_id", filter.UserID), "key_id", filter.KeyID)
	query = db.Filter(db.Filter(db.Filter(query, "channel_id", filter.ChannelID), "model", filter.Model), "request_id", filter.RequestID)
	if filter.State == Committed {
		// Nearly all calls are committed, so the index of states would be the worst way to find a user's.
		query = query.Where("state NOT IN ?", []State{Reserved, Void, Expired})
	} else {
		query = db.Filter(query, "state", filter.State)
	}
	if !filter.From.IsZero() {
		query = query.Where("started_at >= ?", InstantOf(filter.From))
	}
	end := Instant(math.MaxInt64)
	if !filter.To.IsZero() {
		end = InstantOf(filter.To)
	}
	if paging.BeforeID > 0 {
		// The indexes are in order of time, which ids follow only as long as no clock is set back.
		var last Event
		if err := s.db.Read(ctx).Select("id", "started_at").Where("id >= ?", paging.BeforeID).Order("id").Limit(1).Find(&last).Error; err != nil {
			return db.Page[Event]{}, err
		}
		if last.ID != 0 {
			query, end = query.Where("started_at <> ? OR id < ?", last.StartedAt, paging.BeforeID), min(end, last.StartedAt+1)
		}
	}
	return db.List(query.Where("started_at < ?", end).Order("started_at DESC"), db.Paging{Limit: paging.Limit}, func(event Event) int64 { return event.ID })
}
