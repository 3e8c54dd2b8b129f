package check

import (
	"regexp"
	"strings"

	"github.com/stile-console/stile/internal/fault"
)

// ErrSlugTaken refuses a slug that another row has.
var ErrSlugTaken = fault.Conflict("This slug is taken.").At("slug")

var slugPattern = regexp.MustCompile(`^[a-z0-9][a-z0-9._-]*$`)

// Slug settles the case and spacing of the field "slug", and checks its letters.
func Slug(slug *string) error {
	*slug = strings.ToLower(*slug)
	if err := Name("slug", slug, 64); err != nil {
		return err
	}
	if !slugPattern.MatchString(*slug) {
		return fault.Invalid("slug", "Use letters, digits and . _ - only, as in pro-monthly.")
	}
	return nil
}
