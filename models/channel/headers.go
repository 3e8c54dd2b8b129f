package channel

import (
	"encoding/json"
	"maps"
	"net/http"
	"slices"
	"strings"
	"unicode/utf8"

	"golang.org/x/net/http/httpguts"

	"github.com/stile-console/stile/internal/check"
	"github.com/stile-console/stile/internal/fault"
)

const (
	maxHeaders          = 50
	maxHeaderNameLength = 100
)

// framingHeaders describe the connection or the body. Another value would break the request, or garble its reply.
var framingHeaders = []string{
	"Accept-Encoding", "Connection", "Content-Encoding", "Content-Length", "Content-Type", "Expect", "Host",
	"Keep-Alive", "Proxy-Authorization", "Proxy-Connection", "Te", "Trailer", "Transfer-Encoding", "Upgrade",
}

func applyHeaders(given *map[string]string, channel *Channel, hidden *extras) error {
	if given != nil {
		headers, err := cleanHeaders(*given)
		if err != nil {
			return err
		}
		hidden.Headers = headers
	}
	channel.HeaderNames = append([]string{}, slices.Sorted(maps.Keys(hidden.Headers))...)
	if name := channel.KeyHeader(); slices.Contains(channel.HeaderNames, name) {
		return fault.Invalid("headers",
			"%s carries the channel's key. Send the key in another header, or remove this one.", name)
	}
	return nil
}

func cleanHeaders(typed map[string]string) (map[string]string, error) {
	if len(typed) > maxHeaders {
		return nil, fault.Invalid("headers", "List at most %d.", maxHeaders)
	}
	headers := map[string]string{}
	for _, name := range slices.Sorted(maps.Keys(typed)) {
		if err := addHeader(headers, name, typed[name]); err != nil {
			return nil, err
		}
	}
	return headers, nil
}

// addHeader checks one header. A refusal never quotes its value.
func addHeader(headers map[string]string, name, value string) error {
	name = http.CanonicalHeaderKey(strings.TrimSpace(name))
	value = strings.TrimSpace(value)
	switch {
	case !httpguts.ValidHeaderFieldName(name) || len(name) > maxHeaderNameLength:
		return fault.Invalid("headers", "%q is not the name of a header.", check.Clip(name, 40))
	case slices.Contains(framingHeaders, name):
		return fault.Invalid("headers", "%s describes the connection or the body, so a channel cannot set it.", name)
	case headers[name] != "":
		return fault.Invalid("headers", "%q is given twice.", name)
	case value == "" || len(value) > maxKeyLength || !httpguts.ValidHeaderFieldValue(value) || !utf8.ValidString(value):
		return fault.Invalid("headers", "Give %s a value of one line and at most %d bytes.", name, maxKeyLength)
	}
	headers[name] = value
	return nil
}

// ParseHeaders reads lines of "Name: value", or a JSON object.
func ParseHeaders(text string) (map[string]string, error) {
	headers := map[string]string{}
	if looksLikeObject(text) {
		if json.Unmarshal([]byte(text), &headers) != nil {
			return nil, fault.Invalid("headers", "This is not a JSON object whose values are all text.")
		}
		return headers, nil
	}
	for i, line := range strings.Split(text, "\n") {
		if strings.TrimSpace(line) == "" {
			continue
		}
		name, value, found := cutAtAny(line, ":：")
		if !found {
			return nil, fault.Invalid("headers", "Write line %d as Name: value.", i+1)
		}
		if err := addHeader(headers, name, value); err != nil {
			return nil, err
		}
	}
	return headers, nil
}

func looksLikeObject(text string) bool { return strings.HasPrefix(strings.TrimSpace(text), "{") }

// cutAtAny cuts a line at the first of some separators, and trims both parts.
func cutAtAny(line, separators string) (before, after string, found bool) {
	at := strings.IndexAny(line, separators)
	if at < 0 {
		return "", "", false
	}
	_, size := utf8.DecodeRuneInString(line[at:])
	return strings.TrimSpace(line[:at]), strings.TrimSpace(line[at+size:]), true
}
