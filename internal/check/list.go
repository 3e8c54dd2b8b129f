package check

import (
	"strings"

	"github.com/stile-console/stile/internal/fault"
)

// Split cuts a typed list at line ends, commas and semicolons.
func Split(text string) []string {
	return strings.FieldsFunc(text, func(r rune) bool { return strings.ContainsRune("\r\n,;，；", r) })
}

// List trims the lines of a list, drops empty and repeated ones, and checks their number and length. The result is never nil.
func List(field string, values *[]string, maxItems, maxLength int) error {
	clean, seen := []string{}, map[string]bool{"": true}
	for _, value := range *values {
		if err := Line(field, &value, maxLength); err != nil {
			return err
		}
		if !seen[value] {
			clean, seen[value] = append(clean, value), true
		}
		if len(clean) > maxItems {
			return fault.Invalid(field, "List at most %d.", maxItems)
		}
	}
	*values = clean
	return nil
}
