package dialect

import "strings"

// PDF is the media type of the one kind of document that every API takes.
const PDF = "application/pdf"

// Media is an image, a document or a sound.
type Media struct {
	// Type is the media type. Of an image at a URL, it may be only "image/".
	Type string
	// It has either Data, in standard base64, or a public URL.
	Data, URL string
	// Name is the file's, and may be empty.
	Name string
}

// IsImage reports an image of any format.
func (m *Media) IsImage() bool { return strings.HasPrefix(m.Type, "image/") }

// Address gives the URL, or else the data as one.
func (m *Media) Address() string {
	if m.URL != "" {
		return m.URL
	}
	return "data:" + m.Type + ";base64," + m.Data
}
