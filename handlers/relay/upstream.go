package relay

import (
	"bytes"
	"cmp"
	"context"
	"fmt"
	"io"
	"net/http"
	"net/url"
	"regexp"
	"strconv"
	"strings"
	"time"

	"github.com/tidwall/gjson"

	"github.com/stile-console/stile/internal/check"
	"github.com/stile-console/stile/internal/jsonscan"
	"github.com/stile-console/stile/models/channel"
)

const (
	anthropicVersion = "2023-06-01"
	statusOverloaded = 529
	maxReasonLength  = 300
	refusalWait      = 10 * time.Second
	// A key shorter than minSecretLength is a placeholder, and scrubbing it would garble the text.
	minSecretLength = 8
)

// sessionHeaders may hold a route key, the first one found.
var sessionHeaders = [...]string{"X-Claude-Code-Session-Id", "Session-Id", "Session_id", "X-Session-Id"}

// isForwarded lists the headers that go upstream. Credentials, cookies, encodings and the caller's address do not.
func isForwarded(name string) bool {
	switch name {
	case "Accept", "User-Agent", "Openai-Beta", "Originator", "X-App", sessionHeaders[0], sessionHeaders[1], sessionHeaders[2], sessionHeaders[3]:
		return true
	default:
		return strings.HasPrefix(name, "Anthropic-") || strings.HasPrefix(name, "X-Stainless-") || strings.HasPrefix(name, "X-Codex-")
	}
}

// newUpstreamRequest addresses a request to a channel, under one of its keys.
func newUpstreamRequest(ctx context.Context, credential *channel.Credential, method, path, query string, from http.Header) *http.Request {
	header := make(http.Header, 8)
	for name, values := range from {
		if isForwarded(name) {
			header[name] = values
		}
	}
	header.Set("Content-Type", "application/json")
	if credential.Upstream.Kind == channel.Anthropic {
		header.Set("X-Api-Key", credential.Secret)
		header.Set("Anthropic-Version", cmp.Or(header.Get("Anthropic-Version"), anthropicVersion))
	} else {
		header.Set("Authorization", "Bearer "+credential.Secret)
	}
	target, err := url.Parse(credential.Upstream.URL + path)
	if err != nil {
		// It was checked when saved. The transport refuses the empty URL, which fails this channel alone.
		target = &url.URL{}
	}
	target.RawQuery = query
	return (&http.Request{Method: method, URL: target, Header: header, Body: http.NoBody}).WithContext(ctx)
}

func (f *flight) upstreamRequest(ctx context.Context, credential *channel.Credential) *http.Request {
	request := newUpstreamRequest(ctx, credential, http.MethodPost, f.API.Path, f.Query, f.Header)
	if f.streams {
		request.Header.Set("Accept-Encoding", "identity")
	}
	model := credential.Upstream.UpstreamModel(f.model)
	request.Body, request.ContentLength = f.loan.reader(f.pieces(model))
	// The transport sends the body again only where it knows that none of it arrived.
	request.GetBody = func() (io.ReadCloser, error) {
		body, _ := f.loan.reader(f.pieces(model))
		return body, nil
	}
	return request
}

func isCallersStatus(status int) bool {
	switch status {
	case http.StatusUnauthorized, http.StatusPaymentRequired, http.StatusForbidden, http.StatusRequestTimeout, http.StatusTooManyRequests:
		return false
	default:
		return status/100 == 4
	}
}

var (
	callersKinds = regexp.MustCompile(`invalid_request|invalid_prompt|invalid_image|context_length|request_too_large|content_filter|_policy`)
	keyKinds     = regexp.MustCompile(`authentication|permission|api_key|billing|quota`)
)

func kindOf(problem gjson.Result) string {
	return problem.Get("type").String() + " " + problem.Get("code").String()
}

// isCallersProblem reports an error within a stream that would have been a 400 before it.
func isCallersProblem(problem gjson.Result) bool {
	return callersKinds.MatchString(kindOf(problem)) && !isAboutTheKey(problem)
}

// isAboutTheKey reports an error that may quote the upstream's key or account.
func isAboutTheKey(problem gjson.Result) bool { return keyKinds.MatchString(kindOf(problem)) }

func messageOf(problem gjson.Result) string {
	return cmp.Or(problem.Get("message").Str, problem.Str, problem.Raw)
}

func isObject(data []byte) bool {
	_, err := jsonscan.Object(data, nil)
	return err == nil
}

func describeStatus(status int, body []byte) string {
	text := string(body)
	if status/100 == 3 {
		text = "redirects are not followed; check the base URL"
	} else if isObject(body) || bytes.HasPrefix(body, []byte("[{")) {
		text = messageOf(problemIn(view(body)))
	}
	return fmt.Sprintf("HTTP %d: %s", status, cmp.Or(text, http.StatusText(status)))
}

// scrub takes the channel's keys out of what an upstream said.
func scrub(text []byte, credential *channel.Credential) []byte {
	for _, sibling := range credential.Upstream.Credentials {
		if secret := []byte(sibling.Secret); len(secret) >= minSecretLength && bytes.Contains(text, secret) {
			text = bytes.ReplaceAll(text, secret, []byte("[key]"))
		}
	}
	return text
}

// safeReason makes a failure fit to be stored and shown to root.
func safeReason(reason string, credential *channel.Credential) string {
	scrubbed := check.Clip(string(scrub([]byte(reason), credential)), 4*maxReasonLength)
	return check.Clip(strings.Join(strings.Fields(scrubbed), " "), maxReasonLength)
}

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
