// Package ui holds the layout and the components that every page is built from.
package ui

import (
	"context"
	"fmt"
	"net/http"
	"net/url"
	"time"

	"github.com/stile-console/stile/internal/phrase"
	"github.com/stile-console/stile/models/account"
	"github.com/stile-console/stile/models/feature"
	"github.com/stile-console/stile/views/lang"
)

// Reach is what the server would do with a request.
type Reach int

// The reaches.
const (
	Closed Reach = iota
	Teased
	Open
)

// Visit is who is looking at a page, and what they may see.
type Visit struct {
	// User is the zero user for someone who is signed out.
	User     account.User
	Features feature.Features
	Language lang.Language
	Zone     *time.Location
	Now      time.Time
	SiteName string
	// BaseURL starts a link that leaves the browser, and has no final slash.
	BaseURL string
	Path    string
	Query   url.Values
	// Theme is "light" or "dark", or empty to follow the system.
	Theme string
	Toast string
	// Reach asks the route table, so that no page points at what the server would refuse.
	Reach func(method, path string) Reach
	// Waiting counts what waits for the user behind a navigation entry.
	Waiting func(path string) int64
}

type visitKey struct{}

// WithVisit gives the context in which components render.
func WithVisit(ctx context.Context, visit *Visit) context.Context {
	return context.WithValue(ctx, visitKey{}, visit)
}

// VisitOf gives the visit that a component renders for.
func VisitOf(ctx context.Context) *Visit { return ctx.Value(visitKey{}).(*Visit) }

// T translates a text and fills in its fmt verbs.
func T(ctx context.Context, text phrase.Text, args ...any) string {
	return Say(ctx, phrase.New(text, args...))
}

// Say translates a message.
func Say(ctx context.Context, message phrase.Message) string {
	return VisitOf(ctx).Language.Say(message)
}

// CanGet reports whether the visitor would be served a page.
func CanGet(ctx context.Context, path string) bool {
	return VisitOf(ctx).Reach(http.MethodGet, path) == Open
}

// CanPost reports whether the visitor's post would pass the gate.
func CanPost(ctx context.Context, path string) bool {
	return VisitOf(ctx).Reach(http.MethodPost, path) == Open
}

// Path fills the %d verbs of a path with ids.
func Path(format string, ids ...int64) string {
	args := make([]any, len(ids))
	for i, id := range ids {
		args[i] = id
	}
	return fmt.Sprintf(format, args...)
}

// WithQuery gives a path with the current filters, one of them replaced. An empty value removes it.
func WithQuery(ctx context.Context, path, name, value string) string {
	query := url.Values{}
	for key, values := range VisitOf(ctx).Query {
		if key != name && values[0] != "" {
			query[key] = values
		}
	}
	if value != "" {
		query.Set(name, value)
	}
	if len(query) == 0 {
		return path
	}
	return path + "?" + query.Encode()
}
