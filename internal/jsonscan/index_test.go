package jsonscan

import (
	"encoding/json"
	"testing"
	"unicode/utf8"

	"github.com/stretchr/testify/require"
)

func FuzzIndexAgreesWithTheStandardLibrary(f *testing.F) {
	f.Add(`{"a": [1, -2.5e3, true, null, {}], "b\n": {"c": "\u00e9\ud83d\ude00\ud83d\u0041\\\"\/"}}`)
	f.Add(` ["\udc00", "\uD83D"] `)
	f.Fuzz(func(t *testing.T, document string) {
		if !json.Valid([]byte(document)) || !utf8.ValidString(document) {
			return
		}
		tokens, fits := Index([]byte(document), len(document))
		require.True(t, fits)
		require.EqualValues(t, len(tokens), tokens[0].Next)
		for _, token := range tokens {
			raw := document[token.Start:token.End]
			require.True(t, json.Valid([]byte(raw)), raw)
			var want string
			if raw[0] == '"' && json.Unmarshal([]byte(raw), &want) == nil {
				require.Equal(t, want, Text(raw))
			}
		}
		_, fits = Index([]byte(document), len(tokens)-1)
		require.False(t, fits)
	})
}
