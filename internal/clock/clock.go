// Package clock lets tests decide what time it is.
package clock

import (
	"sync/atomic"
	"time"
)

// Clock tells the time.
type Clock func() time.Time

// Fake is a clock that moves only when told to.
type Fake struct{ micros atomic.Int64 }

// NewFake makes a clock that stands at start.
func NewFake(start time.Time) *Fake {
	fake := &Fake{}
	fake.Set(start)
	return fake
}

// Now tells the time.
func (f *Fake) Now() time.Time { return time.UnixMicro(f.micros.Load()).UTC() }

// Set moves the clock to an instant.
func (f *Fake) Set(now time.Time) { f.micros.Store(now.UnixMicro()) }

// Advance moves the clock forward.
func (f *Fake) Advance(by time.Duration) { f.micros.Add(by.Microseconds()) }

// Sooner gives the earlier of two deadlines, where the zero time is none.
func Sooner(a, b time.Time) time.Time {
	if a.IsZero() || (!b.IsZero() && b.Before(a)) {
		return b
	}
	return a
}

// Later gives the later of two instants.
func Later(a, b time.Time) time.Time {
	if b.After(a) {
		return b
	}
	return a
}
