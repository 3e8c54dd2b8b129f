// Package metadata holds the JSON objects that Stile keeps for its callers on teams, plans and entitlements.
package metadata

import (
	"bytes"
	"cmp"
	"encoding/json"
	"strings"
	"unicode/utf8"

	"github.com/tidwall/gjson"

	"github.com/stile-console/stile/internal/fault"
)

const maxBytes = 8 << 10

// Object is the text of a JSON object. Empty text is the empty object.
type Object string

// Labelled gives the metadata of a grant that carries a group name from another panel.
func Labelled(label string) Object {
	if label == "" {
		return ""
	}
	text, _ := json.Marshal(map[string]string{"group_name": label}) // A map of strings always encodes.
	return Object(text)
}

// Label is the old group name, if there is one.
func (o Object) Label() string { return gjson.Get(string(o), "group_name").String() }

// With gives the object with another's keys added, whose values win. The result passes Check.
func (o Object) With(other Object) (Object, error) {
	if o == "" || other == "" || o == other {
		return cmp.Or(other, o), nil
	}
	fields := map[string]json.RawMessage{}
	for _, object := range []Object{o, other} {
		if err := json.Unmarshal([]byte(object), &fields); err != nil {
			return "", err
		}
	}
	var text strings.Builder
	encoder := json.NewEncoder(&text)
	// Searches look in the stored text.
	encoder.SetEscapeHTML(false)
	if err := encoder.Encode(fields); err != nil {
		return "", err
	}
	merged := Object(text.String())
	err := merged.Check()
	return merged, err
}

// MarshalJSON writes the object.
func (o Object) MarshalJSON() ([]byte, error) { return []byte(cmp.Or(o, "{}")), nil }

// UnmarshalJSON keeps the text, which Check then examines.
func (o *Object) UnmarshalJSON(data []byte) error {
	*o = Object(data)
	return nil
}

// Check refuses what is no object or is too long, and makes the rest compact.
func (o *Object) Check() error {
	text := strings.TrimSpace(string(*o))
	if text == "" || text == "null" || text == "{}" {
		*o = ""
		return nil
	}
	var compact bytes.Buffer
	err := json.Compact(&compact, []byte(text))
	if err != nil || text[0] != '{' || !utf8.ValidString(text) {
		return fault.Invalid("metadata", "Metadata must be a JSON object.")
	}
	if compact.Len() > maxBytes {
		return fault.Invalid("metadata", "Metadata can be at most %d bytes.", maxBytes)
	}
	*o = Object(compact.String())
	return nil
}
