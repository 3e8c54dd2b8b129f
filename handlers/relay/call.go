// Package relay is the HTTP side of relayed calls: the guards, reading the body, and the sink.
// The call itself is in models/relay.
package relay

import (
	"errors"
	"net/http"

	"github.com/stile-console/stile/handlers/web"
	"github.com/stile-console/stile/internal/dialect"
	"github.com/stile-console/stile/models/relay"
)

// MaxBodyBytes is the body limit of the dialects' routes.
const MaxBodyBytes = relay.MaxBodyBytes

// Handle gives the handler of a dialect's routes.
func Handle(d dialect.Dialect) web.Handler {
	return func(c *web.Context) error {
		body, err := readBody(c)
		if err != nil {
			return err
		}
		request := c.Request()
		sink := &sink{c: c, dialect: d}
		defer sink.stopPings()
		err = c.Relay.Run(c.Ctx, relay.Call{
			RequestID: c.Response().Header().Get(requestIDHeader),
			User:      c.User,
			Key:       keyOf(c),
			Dialect:   d,
			Path:      request.URL.Path,
			Query:     request.URL.RawQuery,
			Header:    request.Header,
			Body:      body,
			Sink:      sink,
		})
		err = sink.end(err)
		if errors.Is(err, relay.ErrCallerGone) {
			// A client that only closed its sending side must not take the reply for whole.
			panic(http.ErrAbortHandler)
		}
		return err
	}
}
