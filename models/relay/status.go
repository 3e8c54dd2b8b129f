package relay

import (
	"math"
	"net/http"
	"strconv"
	"time"
)

func isSuccess(status int) bool { return status/100 == 2 }

func isRedirect(status int) bool { return status/100 == 3 }

// retryAfter reads milliseconds, seconds or a date. It is 0 when the upstream did not say.
func retryAfter(header http.Header, now time.Time) time.Duration {
	text := header.Get("Retry-After")
	if wait, given := readWait(text, time.Second); given {
		return wait
	}
	if wait, given := readWait(header.Get("Retry-After-Ms"), time.Millisecond); given {
		return wait
	}
	if at, err := http.ParseTime(text); err == nil {
		return max(at.Sub(now), time.Second)
	}
	return 0
}

func readWait(text string, unit time.Duration) (time.Duration, bool) {
	count, err := strconv.ParseFloat(text, 64)
	if err != nil || math.IsNaN(count) || count < 0 {
		return 0, false
	}
	return max(time.Duration(min(count, 1e8)*float64(unit)), time.Second), true
}
