package relay

import (
	"context"
	"io"
	"net/http"
	"net/url"
	"slices"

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
	target.RawQuery = credential.Upstream.RequestQuery(to.Query)
	header := credential.RequestHeader(client)
	request := &http.Request{Method: method, URL: target, Header: header, Body: http.NoBody}
	return request.WithContext(ctx)
}

// send makes the attempt's request.
func (a *attempt) send() (*http.Response, error) {
	return a.relay.transports.send(a.credential.Upstream, a.upstreamRequest())
}

func (a *attempt) upstreamRequest() *http.Request {
	forward := a.outgoing()
	header := a.Header
	if a.translation != nil {
		header = translatedHeader(header)
	}
	request := newUpstreamRequest(a.watched, a.credential, http.MethodPost, forward, header)
	if a.request.Streams {
		request.Header.Set("Accept-Encoding", "identity")
	}
	if forward.Form != nil {
		request.Header.Set("Content-Type", forward.Form.ContentType())
	}
	request.Body, request.ContentLength = a.Body.Reader(forward.Body)
	// The transport sends the body again only where it knows that none of it arrived.
	request.GetBody = func() (io.ReadCloser, error) {
		body, _ := a.Body.Reader(a.outgoing().Body)
		return body, nil
	}
	return request
}

// outgoing gives the request as this channel gets it. Reading uses its body's pieces up, so each reader needs its own.
func (a *attempt) outgoing() dialect.Outgoing {
	var forward dialect.Outgoing
	if a.translation != nil {
		forward = a.translation.Outgoing
		forward.Body = slices.Clone(forward.Body)
	} else {
		forward = a.request.Forward(a.target)
	}
	if forward.Form != nil {
		forward.Form = a.credential.Upstream.RequestForm(forward.Form)
		forward.Body = forward.Form.Pieces()
		return forward
	}
	forward.Body = a.credential.Upstream.RequestBody(forward.Body, a.request.Free)
	return forward
}
