package relay

import (
	"cmp"
	"crypto/rand"
	"encoding/hex"
	"errors"
	"net/http"
	"net/netip"
	"strconv"
	"time"

	"github.com/stile-console/stile/handlers/web"
	"github.com/stile-console/stile/internal/sse"
	"github.com/stile-console/stile/models/apikey"
	"github.com/stile-console/stile/models/ledger"
)

const (
	keyName   = "api key"
	requestID = "X-Request-Id"
	// writeChunk is how much a client must accept within each timeout.
	writeChunk = 256 << 10
)

// The guards of /v1. Neither looks at cookies, so any origin may call.
var (
	Guard          = &web.Guard{Name: "API key", Before: setHeaders, Admit: AdmitKey, Fail: fail, NeedsUser: true, IgnoresCookies: true, Quiet: true}
	PreflightGuard = &web.Guard{Name: "anyone", Before: setHeaders, Fail: fail, IgnoresCookies: true, Quiet: true}
)

// NewRequestID makes the id under which a call is booked.
func NewRequestID() string {
	var random [12]byte
	_, _ = rand.Read(random[:]) // It never fails.
	return "req_" + hex.EncodeToString(random[:])
}

func setHeaders(c *web.Context) {
	header, id := c.Response().Header(), []string{NewRequestID()}
	// Anthropic's SDKs read the second.
	header[requestID], header["Request-Id"] = id, id
	header.Set("Access-Control-Allow-Origin", "*")
	header.Set("Access-Control-Expose-Headers", "X-Request-Id, Request-Id, Retry-After, X-Should-Retry")
}

// Preflight answers a browser's question the same way for every path and state.
func Preflight(c *web.Context) error {
	header := c.Response().Header()
	header.Set("Access-Control-Allow-Methods", "GET, POST, OPTIONS")
	// A wildcard would not cover Authorization.
	header.Set("Access-Control-Allow-Headers", cmp.Or(c.Request().Header.Get("Access-Control-Request-Headers"), "Authorization, Content-Type, X-Api-Key"))
	header.Set("Access-Control-Max-Age", "7200")
	return c.NoContent(http.StatusNoContent)
}

// AdmitKey makes the owner of the request's API key the caller.
func AdmitKey(c *web.Context) error {
	address, _ := netip.ParseAddr(c.RealIP()) // An unknown address is in no key's list.
	key, user, err := c.Keys.Authenticate(c.Ctx, c.BearerToken(), address)
	// Claude Code can send both headers, with a key for another service in one of them.
	if other := c.Request().Header.Get("X-Api-Key"); err != nil && other != "" && other != c.BearerToken() {
		if otherKey, otherUser, otherErr := c.Keys.Authenticate(c.Ctx, other, address); otherErr == nil {
			key, user, err = otherKey, otherUser, nil
		}
	}
	c.User = user
	c.Set(keyName, key)
	return err
}

func keyOf(c *web.Context) apikey.Key {
	key, _ := c.Get(keyName).(apikey.Key)
	return key
}

// Handle gives the handler of one API.
func (r *Relay) Handle(api *API) web.Handler {
	return func(c *web.Context) error {
		body, err := r.readBody(c)
		if err != nil {
			return err
		}
		request, sink := c.Request(), &httpSink{c: c, api: api, timeout: r.Timeouts.Client}
		err = r.Run(c.Ctx, Call{
			API: api, RequestID: c.Response().Header().Get(requestID), User: c.User, Key: keyOf(c), Header: request.Header, Query: request.URL.RawQuery, Sink: sink,
		}, body)
		if err != nil && !errors.Is(err, ErrCallerGone) && c.Response().Committed {
			err = sink.Event(errorEvent(api, c.FaultOf(err)), false)
		}
		if errors.Is(err, ErrCallerGone) {
			// A client that only closed its sending side must not take the reply for whole.
			panic(http.ErrAbortHandler)
		}
		if _, full := errors.AsType[ledger.FullWindowError](err); full {
			c.Response().Header().Set("X-Should-Retry", "false")
		}
		return err
	}
}

type httpSink struct {
	c       *web.Context
	api     *API
	timeout time.Duration
}

func (s *httpSink) Event(event sse.Event, more bool) error {
	response := s.c.Response()
	if !response.Committed {
		if len(event.Raw) == 0 {
			return nil
		}
		response.Header().Set("Content-Type", "text/event-stream; charset=utf-8")
		response.Header().Set("X-Accel-Buffering", "no")
	}
	if err := s.write(event.Raw); err != nil || more {
		return err
	}
	if http.NewResponseController(response.Writer).Flush() != nil {
		return ErrCallerGone
	}
	return nil
}

func (s *httpSink) Whole(status int, contentType string, body []byte) error {
	response := s.c.Response()
	if response.Committed {
		// An earlier attempt's pings have begun a stream, so only an event can follow.
		return s.Event(refusalEvent(s.api, status, body), false)
	}
	response.Header().Set("Content-Type", cmp.Or(contentType, "application/json"))
	response.Header().Set("Content-Length", strconv.Itoa(len(body)))
	response.WriteHeader(status)
	return s.write(body)
}

func (s *httpSink) write(data []byte) error {
	response := s.c.Response()
	for first := true; first || len(data) > 0; first = false {
		_ = http.NewResponseController(response.Writer).SetWriteDeadline(time.Now().Add(s.timeout)) // A recorder has no deadline.
		count, err := response.Write(data[:min(len(data), writeChunk)])
		if err != nil {
			return ErrCallerGone
		}
		data = data[count:]
	}
	return nil
}
