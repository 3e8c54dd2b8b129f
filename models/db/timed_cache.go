package db

import (
	"context"
	"sync"
	"time"
)

// TimedCache is a Cache whose values also end at an instant of their own, and which loads each key once however many ask.
// It is for a bounded set of keys. Readers must not modify a value.
type TimedCache[K comparable, V any] struct {
	db      *DB
	topics  []Topic
	load    TimedLoad[K, V]
	entries sync.Map // K → *timedEntry[V]
}

// TimedLoad gives a value as it is now, and when the clock alone will change it. The zero time is never.
type TimedLoad[K comparable, V any] func(ctx context.Context, key K, now time.Time) (value V, until time.Time, err error)

type timedEntry[V any] struct {
	sync.Mutex
	held  *loaded[V]
	until time.Time
}

// NewTimedCache makes an empty cache.
func NewTimedCache[K comparable, V any](d *DB, load TimedLoad[K, V], topics ...Topic) *TimedCache[K, V] {
	return &TimedCache[K, V]{db: d, topics: topics, load: load}
}

// Get gives the current value of a key.
func (c *TimedCache[K, V]) Get(ctx context.Context, key K) (V, error) {
	found, _ := c.entries.LoadOrStore(key, &timedEntry[V]{})
	entry := found.(*timedEntry[V])
	entry.Lock()
	defer entry.Unlock()
	revision, now := c.db.Revision(c.topics...), c.db.Now()
	if entry.held != nil && entry.held.revision == revision && (entry.until.IsZero() || now.Before(entry.until)) {
		return entry.held.value, nil
	}
	value, until, err := c.load(ctx, key, now)
	if err == nil {
		entry.held, entry.until = &loaded[V]{revision: revision, value: value}, until
	}
	return value, err
}
