package dialect

import (
	"regexp"
	"slices"
	"strings"

	"github.com/stile-console/stile/internal/check"
	"github.com/stile-console/stile/internal/fault"
)

const (
	// MaxLeftOut and maxLeftOutLength bound an event, since the names are the caller's own text.
	MaxLeftOut       = 24
	maxLeftOutLength = 80
)

var itemNumber = regexp.MustCompile(`\[\d+\]`)

// LeftOut names the fields that a translation did not carry, or carried with a lower value.
type LeftOut []string

// Add lists a field once, whichever items of a list had it. An empty one is no field.
func (l *LeftOut) Add(field string) {
	if field == "" || len(*l) == MaxLeftOut {
		return
	}
	if strings.Contains(field, "[") {
		field = itemNumber.ReplaceAllString(field, "")
	}
	field = check.Clip(field, maxLeftOutLength)
	if !slices.Contains(*l, field) {
		*l = append(*l, strings.Clone(field))
	}
}

// Uncarried refuses a field that has no equal in an upstream's API, and whose loss would change the answer.
func Uncarried(field string) error {
	return fault.Invalid(field, "This model is served through another API, which has no equal for this.")
}

// LeaveOut takes one of a prompt's settings out of it, and lists it if it was set.
func LeaveOut[T any](prompt *Prompt, setting *Setting[T]) {
	prompt.LeftOut.Add(setting.Field)
	*setting = Setting[T]{}
}

// TooMany refuses a list that is longer than an upstream's API takes.
func TooMany(field string, limit int) error {
	return fault.Invalid(field, "This model is served through another API, which takes at most %d of these.", limit)
}
