package wildcard_test

import (
	"regexp"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/stile-console/stile/internal/wildcard"
)

func TestMatchAgreesWithARegularExpression(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		pattern := rapid.StringMatching(`[ab/.*]{0,6}`).Draw(t, "pattern")
		name := rapid.StringMatching(`[ab/.]{0,6}`).Draw(t, "name")
		expression := regexp.MustCompile("^" + strings.ReplaceAll(regexp.QuoteMeta(pattern), `\*`, ".*") + "$")
		require.Equal(t, expression.MatchString(name), wildcard.Match(pattern, name))
	})
}
