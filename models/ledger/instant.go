package ledger

import "time"

// Instant is a time in Unix microseconds. The books store integers, which both engines write and compare fastest.
type Instant int64

// InstantOf converts a time.
func InstantOf(moment time.Time) Instant { return Instant(moment.UnixMicro()) }

// Time converts to a time in UTC.
func (i Instant) Time() time.Time { return time.UnixMicro(int64(i)).UTC() }

// MarshalJSON writes RFC 3339.
func (i Instant) MarshalJSON() ([]byte, error) { return i.Time().MarshalJSON() }

func (i Instant) second() int64 { return int64(i) / 1e6 }
