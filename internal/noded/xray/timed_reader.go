package xray

import (
	"sync/atomic"
	"time"

	"github.com/xtls/xray-core/common/buf"
)

// timedReader knows how long it has waited for its next bytes.
type timedReader struct {
	from buf.Reader
	// waitingSince is nil between two reads.
	waitingSince atomic.Pointer[time.Time]
}

func (r *timedReader) ReadMultiBuffer() (buf.MultiBuffer, error) {
	r.waitingSince.Store(new(time.Now()))
	defer r.waitingSince.Store(nil)
	return r.from.ReadMultiBuffer()
}

func (r *timedReader) quiet() time.Duration {
	if since := r.waitingSince.Load(); since != nil {
		return time.Since(*since)
	}
	return 0
}
