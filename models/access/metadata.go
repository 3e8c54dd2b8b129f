package access

import (
	"bytes"
	"cmp"
	"encoding/json"
	"regexp"
	"strings"
	"unicode/utf8"

	"github.com/tidwall/gjson"

	"github.com/stile-console/stile/internal/check"
	"github.com/stile-console/stile/internal/fault"
)

const maxMetadataBytes = 8 << 10

// Metadata is the text of a JSON object that Stile keeps for its callers. Empty text is the empty object.
type Metadata string

// Labelled gives the metadata of a grant that carries a group name from another panel.
func Labelled(label string) Metadata {
	if label == "" {
		return ""
	}
	text, _ := json.Marshal(map[string]string{"group_name": label}) // A map of strings always encodes.
	return Metadata(text)
}

// Label is the old group name, if there is one.
func (m Metadata) Label() string { return gjson.Get(string(m), "group_name").String() }

// MarshalJSON writes the object.
func (m Metadata) MarshalJSON() ([]byte, error) { return []byte(cmp.Or(m, "{}")), nil }

// UnmarshalJSON keeps the text, which check then examines.
func (m *Metadata) UnmarshalJSON(data []byte) error {
	*m = Metadata(data)
	return nil
}

func (m *Metadata) check() error {
	text := strings.TrimSpace(string(*m))
	if text == "" || text == "null" || text == "{}" {
		*m = ""
		return nil
	}
	var compact bytes.Buffer
	if json.Compact(&compact, []byte(text)) != nil || text[0] != '{' || !utf8.ValidString(text) {
		return fault.Invalid("metadata", "Metadata must be a JSON object.")
	}
	if compact.Len() > maxMetadataBytes {
		return fault.Invalid("metadata", "Metadata can be at most %d bytes.", maxMetadataBytes)
	}
	*m = Metadata(compact.String())
	return nil
}

var slugPattern = regexp.MustCompile(`^[a-z0-9][a-z0-9._-]*$`)

func checkSlug(slug *string) error {
	*slug = strings.ToLower(*slug)
	if err := check.Name("slug", slug, 64); err != nil {
		return err
	}
	if !slugPattern.MatchString(*slug) {
		return fault.Invalid("slug", "Use letters, digits and . _ - only, as in pro-monthly.")
	}
	return nil
}

func errSlugTaken() error { return fault.Conflict("This slug is taken.").At("slug") }
