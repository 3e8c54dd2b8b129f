package relay

import (
	"context"
	"net/http"
	"net/url"
	"strconv"
	"time"

	"github.com/stile-console/stile/internal/dialect"
	"github.com/stile-console/stile/models/channel"
)

// newUpstreamRequest addresses a request to a channel, under one of its keys. It has no body yet.
func newUpstreamRequest(
	ctx context.Context, credential *channel.Credential, method string, to dialect.Outgoing, client http.Header,
) *http.Request {
	target, err := url.Parse(credential.Upstream.URL + to.Path)
	if err != nil {
		// It was checked when saved. The transport refuses the empty URL, which fails this channel alone.
		target = &url.URL{}
	}
	target.RawQuery = to.Query
	header := credential.Upstream.Vendor.UpstreamHeader(client, credential.Secret)
	request := &http.Request{Method: method, URL: target, Header: header, Body: http.NoBody}
	return request.WithContext(ctx)
}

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
