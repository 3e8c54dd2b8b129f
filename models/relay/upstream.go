package relay

import (
	"context"
	"io"
	"net/http"
	"net/url"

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

// send makes the attempt's request.
func (a *attempt) send() (*http.Response, error) {
	return a.relay.transport.RoundTrip(a.upstreamRequest())
}

func (a *attempt) upstreamRequest() *http.Request {
	model := a.credential.Upstream.UpstreamModel(a.request.Model)
	forward := a.request.Forward(model)
	request := newUpstreamRequest(a.watched, a.credential, http.MethodPost, forward, a.Header)
	if a.request.Streams {
		request.Header.Set("Accept-Encoding", "identity")
	}
	request.Body, request.ContentLength = a.Body.Reader(forward.Body)
	// The transport sends the body again only where it knows that none of it arrived.
	request.GetBody = func() (io.ReadCloser, error) {
		body, _ := a.Body.Reader(a.request.Forward(model).Body)
		return body, nil
	}
	return request
}
