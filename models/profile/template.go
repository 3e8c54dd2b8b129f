package profile

import (
	"cmp"
	"strings"
	"unicode/utf8"

	"github.com/stile-console/stile/internal/fault"
)

const (
	// Placeholder stands for the names of a user's entries in a group's list.
	Placeholder = "$entries"
	// MaxTemplateKiB bounds a template, which is read again for every profile.
	MaxTemplateKiB = 256

	templateField = "template"
)

// Template is the whole of a profile but its entries.
type Template struct {
	Format Format `json:"format" gorm:"primaryKey"`
	Body   string `json:"template"`
	// Custom is false for the built-in template, which is stored as no text.
	Custom  bool  `json:"custom" gorm:"-"`
	Version int64 `json:"version"`

	// served is the text from which profiles are made.
	served string
	// names are those of its groups and outbounds, which no entry may take.
	names []string
}

// TableName names the table for GORM.
func (Template) TableName() string { return "profile_templates" }

// frame is what a format with a template needs.
type frame struct {
	builtIn string
	outline func(template string) (outline, error)
	write   func(template string, entries []Entry) ([]byte, error)
}

// TemplateFormats lists the formats that have a template.
var TemplateFormats = []Format{Clash, SingBox}

var frames = map[Format]frame{
	Clash:   {builtIn: builtInClash, outline: outlineClash, write: writeClash},
	SingBox: {builtIn: builtInSingBox, outline: outlineSingBox, write: writeSingBox},
}

// settle gives a stored template its text and its names.
// One that can no longer be read, as after an edit of the database, must not take every subscription down.
func (t *Template) settle() {
	frame := frames[t.Format]
	t.Custom = t.Body != ""
	t.Body = cmp.Or(t.Body, frame.builtIn)
	t.served = t.Body
	shape, err := frame.outline(t.served)
	if err != nil {
		t.served = frame.builtIn
		shape, _ = frame.outline(t.served) // The built-in one is sound.
	}
	t.names = shape.names()
}

// Unreadable reports a stored template in place of which users get the built-in one.
func (t Template) Unreadable() bool { return t.served != t.Body }

// cleanTemplate checks a pasted text, and gives it as it is stored. No text and the built-in one both give none.
func cleanTemplate(format Format, text string) (string, error) {
	text = strings.NewReplacer("\r\n", "\n", "\r", "\n").Replace(strings.TrimPrefix(text, "\ufeff"))
	if len(text) > MaxTemplateKiB<<10 {
		return "", fault.Invalid(templateField, "A template has at most %d KiB.", MaxTemplateKiB)
	}
	if !utf8.ValidString(text) {
		return "", fault.Invalid(templateField, "A template must be text in UTF-8.")
	}
	frame := frames[format]
	if bare := strings.TrimSpace(text); bare == "" || bare == strings.TrimSpace(frame.builtIn) {
		return "", nil
	}
	shape, err := frame.outline(text)
	if err != nil {
		return "", err
	}
	if err := shape.check(); err != nil {
		return "", err
	}
	return text, nil
}
