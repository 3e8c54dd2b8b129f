package relay

import (
	"net/http"
	"strconv"
	"time"
)

func isSuccess(status int) bool { return status/100 == 2 }

func isRedirect(status int) bool { return status/100 == 3 }

// retryAfter reads seconds or a date. It is 0 when the upstream did not say.
func retryAfter(header http.Header, now time.Time) time.Duration {
	text := header.Get("Retry-After")
	if seconds, err := strconv.ParseFloat(text, 64); err == nil && seconds >= 0 {
		return max(time.Duration(min(seconds, 1e6)*float64(time.Second)), time.Second)
	}
	if at, err := http.ParseTime(text); err == nil {
		return max(at.Sub(now), time.Second)
	}
	return 0
}
