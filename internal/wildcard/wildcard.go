// Package wildcard matches names against patterns in which * stands for any text.
package wildcard

import (
	"strings"
	"unicode/utf8"
)

// Match reports whether a name fits a pattern. Case counts, and no other character is special.
func Match(pattern, name string) bool {
	prefix, pattern, starred := strings.Cut(pattern, "*")
	name, fits := strings.CutPrefix(name, prefix)
	if !starred || !fits {
		return fits && name == ""
	}
	for {
		part, rest, more := strings.Cut(pattern, "*")
		if !more {
			return strings.HasSuffix(name, part)
		}
		if _, name, fits = strings.Cut(name, part); !fits {
			return false
		}
		pattern = rest
	}
}

// Literal counts the characters of a pattern that are not wildcards.
func Literal(pattern string) int {
	return utf8.RuneCountInString(pattern) - strings.Count(pattern, "*")
}
