package field

import (
	"cmp"
	"encoding/base64"
	"strings"
	"unicode/utf8"

	"github.com/stile-console/stile/internal/dialect"
	"github.com/stile-console/stile/internal/fault"
)

// Content reads a string, or a list of parts.
func (v Value) Content(decodePart func(part *Object) dialect.Part) []dialect.Part {
	if v.IsText() {
		return []dialect.Part{dialect.Text(v.Text())}
	}
	var parts []dialect.Part
	for item := range v.Items() {
		parts = append(parts, decodePart(item.Object()))
	}
	return parts
}

// Instruct gives a prompt the parts that were read from a system message, which may have only text.
func (v Value) Instruct(prompt *dialect.Prompt, parts []dialect.Part) {
	for _, part := range parts {
		if part.Kind != dialect.TextPart {
			v.Refuse()
		}
		prompt.Instruct(part.Text)
	}
}

// Linked reads a public URL or a data URL. The type is for one that does not say.
func (v Value) Linked(mediaType, name string) dialect.Part {
	address := v.Required().Text()
	scheme, rest, _ := strings.Cut(address, ":")
	switch strings.ToLower(scheme) {
	case "http", "https":
		return v.mediaPart(dialect.Media{Type: mediaType, URL: address, Name: name})
	case "data":
		head, data, _ := strings.Cut(rest, ",")
		if ownType, isBase64 := strings.CutSuffix(head, ";base64"); isBase64 {
			return v.inline(cmp.Or(ownType, mediaType), data, name)
		}
	}
	v.Fail(fault.Invalid("", "Give a public http or https URL, or a data URL in base64."))
	return dialect.Part{}
}

// Inline reads base64, or a data URL.
func (v Value) Inline(mediaType, name string) dialect.Part {
	data := v.Required().Text()
	if strings.HasPrefix(data, "data:") {
		return v.Linked(mediaType, name)
	}
	return v.inline(mediaType, data, name)
}

// inline makes text of a file of text, which every model can read.
func (v Value) inline(mediaType, data, name string) dialect.Part {
	mediaType, _, _ = strings.Cut(strings.ToLower(mediaType), ";")
	if mediaType == "image/jpg" {
		mediaType = "image/jpeg"
	}
	data = dialect.StandardBase64(data)
	if !strings.HasPrefix(mediaType, "text/") && mediaType != "application/json" {
		return v.mediaPart(dialect.Media{Type: mediaType, Data: data, Name: name})
	}
	text, err := base64.StdEncoding.DecodeString(data)
	if err != nil || !utf8.Valid(text) {
		v.Fail(fault.Invalid("", "A file of text must be UTF-8, in base64."))
	}
	v.reader.unpacked += len(text)
	return dialect.Text(string(text))
}

func (v Value) mediaPart(media dialect.Media) dialect.Part {
	return dialect.Part{Kind: dialect.MediaPart, Media: &media, Field: v.Path()}
}
