package dialect

import (
	"bytes"
	"encoding/json"

	"github.com/stile-console/stile/internal/sse"
)

// Placeholder marks the one text in which the events of a Template differ.
const Placeholder = "\x00"

var encodedPlaceholder = []byte(`"\u0000"`)

// Template is an event that is encoded once and sent many times, each with another text. Most of a stream is such.
type Template struct {
	name       string
	head, tail []byte
	// dataStart is where the data begins in the head.
	dataStart int
}

// NewTemplate takes an event that sse.New made, whose last Placeholder is a whole string.
func NewTemplate(event sse.Event) *Template {
	at := bytes.LastIndex(event.Raw, encodedPlaceholder)
	return &Template{
		name: event.Name, head: event.Raw[:at], tail: event.Raw[at+len(encodedPlaceholder):],
		dataStart: len(event.Raw) - len(event.Data) - len(sse.Ending),
	}
}

// Fill gives the event with a text in place.
func (t *Template) Fill(text string) sse.Event {
	raw := make([]byte, 0, len(t.head)+len(text)+len(`""`)+len(t.tail))
	raw = append(raw, t.head...)
	raw = appendQuoted(raw, text)
	raw = append(raw, t.tail...)
	return sse.Event{Raw: raw, Name: t.name, Data: raw[t.dataStart : len(raw)-len(sse.Ending)]}
}

func appendQuoted(to []byte, text string) []byte {
	for _, b := range []byte(text) {
		if b < ' ' || b > '~' || b == '"' || b == '\\' {
			quoted, _ := json.Marshal(text) // Text always encodes.
			return append(to, quoted...)
		}
	}
	to = append(to, '"')
	to = append(to, text...)
	return append(to, '"')
}
