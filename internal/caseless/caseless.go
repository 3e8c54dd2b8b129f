// Package caseless says which characters a search takes for the same: those that differ only in case or width.
package caseless

import (
	"slices"
	"strings"
	"unicode"
)

const (
	// everyI joins Turkish and other spellings, since the language of a text is not known.
	everyI = "Iiİı"
	// wideOffset leads from printable ASCII to its full-width forms.
	wideOffset = 'Ａ' - 'A'
	wideSpace  = '\u3000'
)

// Variants lists every character that counts as the same as one, itself included, in ascending order.
func Variants(char rune) []rune {
	variants := casesOf(narrow(char))
	for _, variant := range variants {
		if variant == ' ' {
			variants = append(variants, wideSpace)
		} else if isPrintableASCII(variant) {
			variants = append(variants, variant+wideOffset)
		}
	}
	slices.Sort(variants)
	return variants
}

// Contains reports whether a text has a part, in any case or width.
func Contains(text, part string) bool { return strings.Contains(Fold(text), Fold(part)) }

// Fold replaces each character with the first of its variants.
func Fold(text string) string { return strings.Map(firstVariant, text) }

// firstVariant runs for each character of each row that is searched, so it allocates nothing.
func firstVariant(char rune) rune {
	switch {
	case 'a' <= char && char <= 'z':
		return char - 'a' + 'A'
	case char <= unicode.MaxASCII:
		return char
	case strings.ContainsRune(everyI, char):
		return 'I'
	}
	char = narrow(char)
	first := char
	for next := unicode.SimpleFold(char); next != char; next = unicode.SimpleFold(next) {
		first = min(first, next)
	}
	return first
}

func narrow(char rune) rune {
	switch {
	case char == wideSpace:
		return ' '
	case isPrintableASCII(char - wideOffset):
		return char - wideOffset
	default:
		return char
	}
}

func casesOf(char rune) []rune {
	if strings.ContainsRune(everyI, char) {
		return []rune(everyI)
	}
	cases := []rune{char}
	for next := unicode.SimpleFold(char); next != char; next = unicode.SimpleFold(next) {
		cases = append(cases, next)
	}
	return cases
}

func isPrintableASCII(char rune) bool { return '!' <= char && char <= '~' }
