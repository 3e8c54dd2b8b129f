package db

import (
	"context"
	"sync"
	"sync/atomic"
)

// maxCacheEntries bounds a Cache. Past it the cache starts over, which costs one load for each key still in use.
const maxCacheEntries = 100_000

// Snapshot holds one value until one of its topics changes. Readers must not modify the value.
type Snapshot[V any] struct {
	db      *DB
	topics  []Topic
	load    func(ctx context.Context) (V, error)
	loading sync.Mutex
	held    atomic.Pointer[loaded[V]]
}

type loaded[V any] struct {
	revision int64
	value    V
}

// NewSnapshot makes a snapshot that loads on first use.
func NewSnapshot[V any](d *DB, load func(ctx context.Context) (V, error), topics ...Topic) *Snapshot[V] {
	return &Snapshot[V]{db: d, topics: topics, load: load}
}

// Get gives the current value. If loading fails, it gives the last good value along with the error.
func (s *Snapshot[V]) Get(ctx context.Context) (V, error) {
	if held := s.held.Load(); held != nil && held.revision == s.db.Revision(s.topics...) {
		return held.value, nil
	}
	s.loading.Lock()
	defer s.loading.Unlock()
	revision, held := s.db.Revision(s.topics...), s.held.Load()
	if held != nil && held.revision == revision {
		return held.value, nil
	}
	value, err := s.load(ctx)
	if err == nil {
		s.held.Store(&loaded[V]{revision: revision, value: value})
	} else if held != nil {
		value = held.value
	}
	return value, err
}

// Cache holds values by key until one of its topics changes. Errors are not kept. Readers must not modify a value.
type Cache[K comparable, V any] struct {
	db     *DB
	topics []Topic
	load   func(ctx context.Context, key K) (V, error)

	mutex    sync.RWMutex
	revision int64
	entries  map[K]V
}

// NewCache makes an empty cache.
func NewCache[K comparable, V any](d *DB, load func(ctx context.Context, key K) (V, error), topics ...Topic) *Cache[K, V] {
	return &Cache[K, V]{db: d, topics: topics, load: load, entries: map[K]V{}}
}

// Get gives the current value of a key.
func (c *Cache[K, V]) Get(ctx context.Context, key K) (V, error) {
	revision := c.db.Revision(c.topics...)
	c.mutex.RLock()
	value, found := c.entries[key]
	found = found && c.revision == revision
	c.mutex.RUnlock()
	if found {
		return value, nil
	}
	value, err := c.load(ctx, key)
	if err != nil {
		return value, err
	}
	c.mutex.Lock()
	defer c.mutex.Unlock()
	if revision > c.revision || len(c.entries) >= maxCacheEntries {
		c.revision, c.entries = max(revision, c.revision), map[K]V{}
	}
	if revision == c.revision {
		c.entries[key] = value
	}
	return value, nil
}
