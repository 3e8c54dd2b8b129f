package usage

import (
	"context"
	"time"

	"gorm.io/gorm"

	"github.com/stile-console/stile/models/db"
)

const (
	// Everyone in place of a user's id reaches all users' calls. It is for root.
	Everyone int64 = 0
	// idSlack is how far out of order ids and times may be, as they are where replicas' clocks differ.
	idSlack = 5 * time.Minute
)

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
	query, err := s.within(ctx, query, filter.From, filter.To)
	if err != nil {
		return db.Page[Event]{}, err
	}
	return db.List(query, paging, func(event Event) int64 { return event.ID })
}

// within turns a range of times into one of ids, so that a page of an old month is found as fast as today's.
// The plus keeps the engines from using the index of times, after which they would have to sort the whole range.
func (s *Store) within(ctx context.Context, query *gorm.DB, from, to time.Time) (*gorm.DB, error) {
	bounds := []struct {
		at                         time.Time
		slack                      time.Duration
		inside, outside, order, id string
	}{
		{from, -idSlack, "started_at + 0 >= ?", "started_at < ?", "started_at DESC", "id > ?"},
		{to, idSlack, "started_at + 0 < ?", "started_at >= ?", "started_at", "id < ?"},
	}
	for _, bound := range bounds {
		if bound.at.IsZero() {
			continue
		}
		var ids []int64
		if err := s.db.Read(ctx).Model(&Event{}).Where(bound.outside, InstantOf(bound.at.Add(bound.slack))).Order(bound.order).Limit(1).Pluck("id", &ids).Error; err != nil {
			return nil, err
		}
		query = query.Where(bound.inside, InstantOf(bound.at))
		if len(ids) > 0 {
			query = query.Where(bound.id, ids[0])
		}
	}
	return query, nil
}
