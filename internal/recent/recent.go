// Package recent remembers values for a while, in bounded memory and with nothing to sweep.
package recent

import (
	"sync"
	"time"
)

// Map forgets a value a fixed time after it was last put. It is safe for concurrent use.
type Map[K comparable, V any] struct {
	life time.Duration
	// limit bounds each of the two generations. Values are put in the young one, and the old one is dropped whole.
	limit int

	mutex      sync.Mutex
	young, old map[K]entry[V]
	youngSince time.Time
}

type entry[V any] struct {
	value V
	until time.Time
}

// NewMap makes a map that keeps at least the latest limit values.
func NewMap[K comparable, V any](life time.Duration, limit int) *Map[K, V] {
	return &Map[K, V]{life: life, limit: limit, young: map[K]entry[V]{}}
}

// Get gives a value that is still remembered.
func (m *Map[K, V]) Get(key K, now time.Time) (value V, found bool) {
	m.mutex.Lock()
	defer m.mutex.Unlock()
	kept, isYoung := m.young[key]
	if !isYoung {
		kept = m.old[key]
	}
	if !kept.until.After(now) {
		return value, false
	}
	return kept.value, true
}

// Put remembers a value from now on.
func (m *Map[K, V]) Put(key K, value V, now time.Time) {
	m.mutex.Lock()
	defer m.mutex.Unlock()
	if len(m.young) >= m.limit || now.Sub(m.youngSince) > m.life {
		m.old = m.young
		m.young = map[K]entry[V]{}
		m.youngSince = now
	}
	m.young[key] = entry[V]{value: value, until: now.Add(m.life)}
}
