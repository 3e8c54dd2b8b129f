// Package check validates single inputs. Join several checks with cmp.Or, which keeps the first failure.
package check

import (
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/width"

	"github.com/stile-console/stile/internal/fault"
)

// Name trims a required line of text and checks its length in characters.
func Name(field string, value *string, limit int) error {
	return required(field, value, Line(field, value, limit))
}

// Line trims an optional line of text and checks its length in characters.
func Line(field string, value *string, limit int) error {
	*value = strings.TrimSpace(*value)
	return text(field, *value, limit, unicode.IsControl)
}

// Body trims required text that may have several lines.
func Body(field string, value *string, limit int) error {
	return required(field, value, Paragraphs(field, value, limit))
}

// Paragraphs trims optional text that may have several lines, and gives it Unix line ends.
func Paragraphs(field string, value *string, limit int) error {
	*value = strings.TrimSpace(strings.ReplaceAll(*value, "\r\n", "\n"))
	return text(field, *value, limit, func(r rune) bool { return unicode.IsControl(r) && r != '\n' && r != '\t' })
}

// Between checks that a number lies in a closed range.
func Between[N ~int | ~int64](field string, value, low, high N) error {
	if value < low || value > high {
		return fault.Invalid(field, "Enter a number from %d to %d.", low, high)
	}
	return nil
}

// OneOf settles the case and spacing of a value, and names the valid ones if it is none of them.
func OneOf[S ~string](field string, value *S, valid ...S) error {
	clean := S(strings.ToLower(strings.TrimSpace(width.Fold.String(string(*value)))))
	if slices.Contains(valid, clean) {
		*value = clean
		return nil
	}
	names := make([]string, len(valid))
	for i, name := range valid {
		names[i] = string(name)
	}
	return fault.Invalid(field, "%q is not valid. Use one of: %s.", Clip(string(*value), 80), strings.Join(names, ", "))
}

// Clip cuts text to at most limit characters, and makes it valid UTF-8.
func Clip(value string, limit int) string {
	value = strings.ToValidUTF8(value, "\uFFFD")
	count := 0
	for offset := range value {
		if count == limit {
			return value[:offset]
		}
		count++
	}
	return value
}

// Assign copies an optional input over a stored value when it was given.
func Assign[T any](stored, given *T) {
	if given != nil {
		*stored = *given
	}
}

func required(field string, value *string, err error) error {
	if err == nil && *value == "" {
		return fault.Invalid(field, "This is required.")
	}
	return err
}

func text(field, value string, limit int, banned func(rune) bool) error {
	if utf8.RuneCountInString(value) > limit {
		return fault.Invalid(field, "Use at most %d characters.", limit)
	}
	if !utf8.ValidString(value) || strings.ContainsFunc(value, banned) {
		return fault.Invalid(field, "Remove the control characters or broken text from this.")
	}
	return nil
}
