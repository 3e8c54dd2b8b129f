package channel

import (
	"bytes"
	"encoding/json"
	"maps"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/stile-console/stile/internal/check"
	"github.com/stile-console/stile/internal/dialect/compat"
	"github.com/stile-console/stile/internal/dialect/jsonbody"
	"github.com/stile-console/stile/internal/dialect/known"
	"github.com/stile-console/stile/internal/fault"
)

const (
	maxBodyPaths      = 50
	maxBodyPathLength = 200
	maxBodyValueBytes = 16 << 10
)

// BodyValues gives the JSON to set at dotted paths of a request's body.
type BodyValues map[string]json.RawMessage

func applyBody(in Input, channel *Channel) error {
	check.Assign(&channel.BodySet, in.BodySet)
	check.Assign(&channel.BodyDrop, in.BodyDrop)
	values, err := cleanBodyValues(channel.BodySet)
	if err != nil {
		return err
	}
	channel.BodySet = values
	if err := check.List("body_drop", &channel.BodyDrop, maxBodyPaths, maxBodyPathLength); err != nil {
		return err
	}
	for _, path := range channel.BodyDrop {
		if !compat.MayDrop(topField(path)) {
			return errReserved("body_drop", topField(path))
		}
	}
	_, err = newRewrite(channel.Kind, channel.BodySet, channel.BodyDrop)
	return err
}

func cleanBodyValues(typed BodyValues) (BodyValues, error) {
	if len(typed) > maxBodyPaths {
		return nil, fault.Invalid("body_set", "List at most %d.", maxBodyPaths)
	}
	values := BodyValues{}
	for _, path := range slices.Sorted(maps.Keys(typed)) {
		if err := values.add(path, typed[path]); err != nil {
			return nil, err
		}
	}
	return values, nil
}

func (v BodyValues) add(path string, value []byte) error {
	if err := check.Line("body_set", &path, maxBodyPathLength); err != nil {
		return err
	}
	var compact bytes.Buffer
	switch {
	case !compat.MaySet(topField(path)):
		return errReserved("body_set", topField(path))
	case v[path] != nil:
		return fault.Invalid("body_set", "%q is given twice.", path)
	case !utf8.Valid(value) || json.Compact(&compact, value) != nil:
		return fault.Invalid("body_set", "The value of %q is not valid JSON.", path)
	}
	// This is how it is stored, so a value that fits now still fits when it is read back.
	v[path] = jsonbody.Encode(json.RawMessage(compact.Bytes()))
	if len(v[path]) > maxBodyValueBytes {
		return fault.Invalid("body_set", "The value of %q has more than %d bytes.", path, maxBodyValueBytes)
	}
	return nil
}

func topField(path string) string {
	field, _, _ := strings.Cut(path, ".")
	return field
}

func errReserved(field, path string) error {
	return fault.Invalid(field, "Calls are routed and charged by %q, so a channel cannot change it.", path)
}

func newRewrite(kind Kind, values BodyValues, dropped []string) (jsonbody.Rewrite, error) {
	rewrite := jsonbody.Rewrite{IgnoresUnderscores: known.Vendor(kind).Info().IgnoresUnderscores}
	if err := rewrite.SetAll(values); err != nil {
		return rewrite, fault.Blame("body_set", err)
	}
	if err := rewrite.DropAll(dropped); err != nil {
		return rewrite, fault.Blame("body_drop", err)
	}
	return rewrite, nil
}

// ParseBodyValues reads lines of "path = value", or a JSON object. In a line, a value that is not JSON is text.
func ParseBodyValues(text string) (BodyValues, error) {
	values := BodyValues{}
	if looksLikeObject(text) {
		if err := json.Unmarshal([]byte(text), &values); err != nil {
			return nil, fault.Invalid("body_set", "This is not valid JSON: %s.", check.Clip(err.Error(), 120))
		}
		return values, nil
	}
	for i, line := range strings.Split(text, "\n") {
		if strings.TrimSpace(line) == "" {
			continue
		}
		path, value, _ := cutAtAny(line, "=:：")
		if value == "" {
			return nil, fault.Invalid("body_set", "Write line %d as path = value.", i+1)
		}
		if err := values.add(path, typedValue(value)); err != nil {
			return nil, err
		}
	}
	return values, nil
}

// typedValue leaves what begins like JSON as it is, so that a slip in it is refused and not sent as text.
func typedValue(text string) []byte {
	if lower := strings.ToLower(text); slices.Contains([]string{"true", "false", "null"}, lower) {
		return []byte(lower)
	}
	if json.Valid([]byte(text)) || strings.ContainsAny(text[:1], `{["'`) || strings.HasSuffix(text, ",") {
		return []byte(text)
	}
	return jsonbody.Encode(text)
}

// ParseBodyPaths reads paths separated by lines, commas or spaces, or a JSON array.
func ParseBodyPaths(text string) []string {
	var paths []string
	if json.Unmarshal([]byte(text), &paths) == nil {
		return paths
	}
	return strings.Fields(strings.Join(check.Split(text), " "))
}
