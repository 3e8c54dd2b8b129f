package jsonscan_test

import (
	"bytes"
	"encoding/json"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/stile-console/stile/internal/jsonscan"
)

// FuzzObject holds the scanner to encoding/json's verdict and members.
func FuzzObject(f *testing.F) {
	for _, seed := range []string{
		``, `{}`, ` { "a" : [1, -0.5e+3, true, false, null, {"b": []}] , "a":"x" } `, `{"mod\u0065l":"é\n\"\\ and some more text!#"}`, `[]`, `{"a":01}`, `{"a":1,}`,
		`{"a":"\u12"}`, `{"a":"\x"}`, "{\"a\":\"0123456789\t\"}", `{"a":tru}`, `{"a":1} x`, "{}\x00", `{"a":[1 2]}`, `{"a":1.}`, `{"a":-}`, `{"a"}`, `{"a":"unclosed text`, `{"a":[}]`,
	} {
		f.Add([]byte(seed))
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		if bytes.Count(data, []byte("["))+bytes.Count(data, []byte(":")) >= jsonscan.MaxDepth {
			data = data[:jsonscan.MaxDepth-1]
		}
		members, err := jsonscan.Object(data, nil)
		var want map[string]json.RawMessage
		if json.Unmarshal(data, &want) != nil || want == nil {
			require.Error(t, err)
			return
		}
		require.NoError(t, err)
		got := map[string]json.RawMessage{}
		for _, member := range members {
			got[member.Name] = data[member.Start:member.End]
		}
		require.Equal(t, want, got)
	})
}

func TestEveryByteAtEveryPlaceInAString(t *testing.T) {
	for b := range 256 {
		for place := range 17 {
			data := []byte(`{"a":"` + strings.Repeat("n", 20) + `"}`)
			data[6+place] = byte(b)
			_, err := jsonscan.Object(data, nil)
			require.Equal(t, json.Valid(data), err == nil, "%q", data)
		}
	}
}

func TestLimits(t *testing.T) {
	_, err := jsonscan.Object([]byte(`{"a":`+strings.Repeat("[", 30<<20)), nil)
	require.ErrorContains(t, err, "nested more than 500 deep")
	_, err = jsonscan.Object([]byte(`{`+strings.Repeat(`"a":1,`, jsonscan.MaxMembers)+`"b":1}`), nil)
	require.ErrorContains(t, err, "more than 1000 fields")
}

func TestLongStringsAreShownWithTheirNames(t *testing.T) {
	var names []string
	long := strings.Repeat("x", 2000)
	_, err := jsonscan.Object([]byte(`{"a":[{"data":"`+long+`","b":"short"}],"c":["`+long+`"]}`), func(name, text []byte) {
		names = append(names, string(name))
		require.Equal(t, long, string(text))
	})
	require.NoError(t, err)
	require.Equal(t, []string{"data", "c"}, names)
}

func BenchmarkSourceCode(b *testing.B) {
	data := []byte(`{"a":"` + strings.Repeat(`\tif err := store.Save(ctx, \"settings\", value); err != nil { return err }\n`, 14_000) + `"}`)
	b.SetBytes(int64(len(data)))
	for b.Loop() {
		_, err := jsonscan.Object(data, nil)
		require.NoError(b, err)
	}
}
