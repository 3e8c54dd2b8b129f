package secret_test

import (
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/stile-console/stile/internal/secret"
)

func TestRedactTakesOutLongRunsAndLeavesWords(t *testing.T) {
	redactor := secret.NewRedactor([]string{"sk-nT4x9QbZr27LmWc8", "upstream-secret-key", "password", "none"})
	for text, want := range map[string]string{
		"bad key sk-nT4x9QbZr27LmWc8.":  "bad key [key].",
		"sk-nT4x9Q...mWc8":              "[key]...mWc8",
		"x9QbZr27 and x9QbZr27":         "[key] and [key]",
		"the upstream has none":         "the upstream has none",
		"upstream-secret-k, password":   "[key], [key]",
		`{"a":"\nT4x9QbZr27LmWc8","b"}`: `{"a":"\n[key]","b"}`,
		`\`:                             `\`,
	} {
		assert.Equal(t, want, string(redactor.Redact([]byte(text))))
	}
}
