package caseless_test

import (
	"slices"
	"testing"
	"unicode/utf8"

	"github.com/stretchr/testify/require"

	"github.com/stile-console/stile/internal/caseless"
)

func TestVariantsAreTheSameFromEachOfThem(t *testing.T) {
	require.Equal(t, "IiİıＩｉ", string(caseless.Variants('ｉ')))
	for char := range rune(0x20000) {
		variants := caseless.Variants(char)
		if !slices.Contains(variants, char) {
			t.Fatalf("%U is no variant of itself", char)
		}
		if utf8.ValidRune(char) && caseless.Fold(string(char)) != string(variants[0]) {
			t.Fatalf("%U folds to another than its first variant", char)
		}
		for _, variant := range variants {
			if !slices.Equal(variants, caseless.Variants(variant)) {
				t.Fatalf("%U and %U disagree", char, variant)
			}
		}
	}
}
