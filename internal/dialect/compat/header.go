package compat

import (
	"cmp"
	"net/http"
	"slices"
	"strings"

	"github.com/stile-console/stile/internal/dialect"
	"github.com/stile-console/stile/internal/dialect/jsonbody"
)

const agentHeader = "X-Claude-Code-Agent-Id"

var (
	// sessionHeaders may name a session; the first one found counts.
	sessionHeaders = []string{"X-Claude-Code-Session-Id", "Session-Id", "Session_id", dialect.SessionHeader, "Thread-Id"}

	forwardedNames    = []string{"Accept", "User-Agent", "Openai-Beta", "Originator", "X-App", "X-Client-Request-Id"}
	forwardedPrefixes = []string{"Anthropic-", "X-Stainless-", "X-Codex-", "X-Openai-", "X-Claude-Code-"}
)

func sessionOf(body *jsonbody.Object, header http.Header) string {
	session := cmp.Or(body.Value("prompt_cache_key").Str, body.Value("metadata").Get("user_id").Str)
	for _, name := range sessionHeaders {
		session = cmp.Or(session, header.Get(name))
	}
	return session
}

// UpstreamHeader keeps the client's headers that go upstream.
// Credentials, cookies, encodings and the caller's address do not.
func UpstreamHeader(client http.Header) http.Header {
	header := make(http.Header, 8)
	for name, values := range client {
		if isForwarded(name) {
			header[name] = values
		}
	}
	header.Set("Content-Type", "application/json")
	return header
}

func isForwarded(name string) bool {
	begins := func(prefix string) bool { return strings.HasPrefix(name, prefix) }
	return slices.Contains(forwardedNames, name) || slices.Contains(sessionHeaders, name) ||
		slices.ContainsFunc(forwardedPrefixes, begins)
}
