// Package formbody reads multipart forms, and writes them afresh. It knows no API's field names.
//
// Parsers differ on quoting, encodings and broken boundaries. So a form is never passed on as it came:
// the upstream gets the parts that Stile read, in the one spelling on which all agree.
package formbody

import (
	"crypto/rand"
	"fmt"
	"slices"
	"strings"
)

// Part is a field or a file.
type Part struct {
	Name string
	// Filename and ContentType are empty for a field.
	Filename, ContentType string
	Content               []byte
}

// IsFile tells a file from a field.
func (p Part) IsFile() bool { return p.Filename != "" }

// Field makes a part of a text.
func Field(name, value string) Part { return Part{Name: name, Content: []byte(value)} }

// Form is a list of parts. It is never changed, so each attempt of a call sends the same bytes.
type Form struct {
	parts []Part
	// boundary is random, so no caller can have put it in a part.
	boundary string
}

// New makes a form of parts whose names need no escaping.
func New(parts ...Part) *Form { return &Form{parts: parts, boundary: rand.Text()} }

// ContentType is the header that goes with Pieces.
func (f *Form) ContentType() string { return "multipart/form-data; boundary=" + f.boundary }

// Pieces gives the body, without copying the parts' contents.
func (f *Form) Pieces() [][]byte {
	pieces := make([][]byte, 0, 3*len(f.parts)+1)
	for _, part := range f.parts {
		head := fmt.Appendf(nil, "--%s\r\nContent-Disposition: form-data; name=\"%s\"", f.boundary, part.Name)
		if part.IsFile() {
			head = fmt.Appendf(head, "; filename=\"%s\"\r\nContent-Type: %s", part.Filename, part.ContentType)
		}
		pieces = append(pieces, append(head, "\r\n\r\n"...), part.Content, []byte("\r\n"))
	}
	return append(pieces, []byte("--"+f.boundary+"--\r\n"))
}

// Without gives the form without what is at a dotted path, in any case: a.b stands for a[b], and all within it.
func (f *Form) Without(path string) *Form {
	dropped := strings.Split(path, ".")
	isWithin := func(part Part) bool {
		steps := stepsOf(part.Name)
		return len(steps) >= len(dropped) && slices.EqualFunc(steps[:len(dropped)], dropped, strings.EqualFold)
	}
	return &Form{parts: slices.DeleteFunc(slices.Clone(f.parts), isWithin), boundary: f.boundary}
}

// With gives the form with one field at a dotted path, in place of whatever was there.
// The field comes first, since some upstreams stop reading at the file.
func (f *Form) With(path, value string) *Form {
	steps := strings.Split(path, ".")
	name := steps[0]
	for _, step := range steps[1:] {
		name += "[" + step + "]"
	}
	changed := f.Without(path)
	changed.parts = slices.Insert(changed.parts, 0, Field(name, value))
	return changed
}

// stepsOf takes a name apart as frameworks do that nest fields.
func stepsOf(name string) []string {
	return strings.FieldsFunc(name, func(letter rune) bool { return strings.ContainsRune("[].", letter) })
}
