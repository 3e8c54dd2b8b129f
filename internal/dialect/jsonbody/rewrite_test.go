package jsonbody_test

import (
	"bytes"
	"encoding/json"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/stile-console/stile/internal/dialect/jsonbody"
)

func rewriteOf(set string, drop ...string) (*jsonbody.Rewrite, error) {
	var values map[string]json.RawMessage
	if err := json.Unmarshal([]byte(set), &values); err != nil {
		return nil, err
	}
	var rewrite jsonbody.Rewrite
	if err := rewrite.SetAll(values); err != nil {
		return nil, err
	}
	return &rewrite, rewrite.DropAll(drop)
}

func rewritten(rewrite *jsonbody.Rewrite, body []byte) string {
	return string(bytes.Join(rewrite.Apply([][]byte{body}), nil))
}

func TestRewriteSetsAndDrops(t *testing.T) {
	for name, row := range map[string]struct{ body, set, drop, want string }{
		"a new member":          {`{"a":1}`, `{"b":null}`, "", `{"a":1,"b":null}`},
		"an existing one":       {`{"a":1,"b":2}`, `{"a":[3]}`, "", `{"b":2,"a":[3]}`},
		"first, middle, last":   {`{"a":1,"b":2,"c":3,"d":4,"e":5}`, `{}`, "a c e", `{"b":2,"d":4}`},
		"the only one":          {`{"a":1}`, `{}`, "a", `{}`},
		"siblings stay":         {`{"a":{"x":1,"y":2}}`, `{"a.x":0}`, "", `{"a":{"y":2,"x":0}}`},
		"missing parents":       {`{}`, `{"a.b.c":1,"a.d":2}`, "e.f", `{"a":{"b":{"c":1},"d":2}}`},
		"a set through text":    {`{"a":"auto"}`, `{"a.b":1}`, "", `{"a":{"b":1}}`},
		"a drop through a list": {`{"a":[{"b":1}]}`, `{}`, "a.b", `{"a":[{"b":1}]}`},
		"other cases, escapes":  {`{"A":1,"\u0062":2,"c":{"X":1,"x":2}}`, `{"a":0}`, "b c.x", `{"c":{},"a":0}`},
		"a repeated parent":     {`{"a":{"b":{"c":1},"b":{"c":2}}}`, `{}`, "a.b.c", `{"a":{"b":{}}}`},
		"a dotted name":         {`{"a.b":1}`, `{}`, "a.b", `{"a.b":1}`},
		"bytes are kept": {
			" {\n\"n\" : 1.50e3 , \"s\":\"}\\\"\\u00e9\\\\\",\t\"a\": true\r\n} ", `{}`, "a",
			`{"n" : 1.50e3 , "s":"}\"\u00e9\\"}`,
		},
	} {
		rewrite, err := rewriteOf(row.set, strings.Fields(row.drop)...)
		require.NoError(t, err, name)
		assert.Equal(t, row.want, rewritten(rewrite, []byte(row.body)), name)
	}
}

func TestRewriteRefusesUnclearPaths(t *testing.T) {
	for _, row := range []struct{ set, drop, want string }{
		{`{"a":1,"a.b":2}`, "z", `"a.b" overlaps "a"`},
		{`{"a.b":1}`, "A", `"A" overlaps "a.b"`},
		{`{}`, "", "is not a path"},
		{`{}`, "a..b", "is not a path"},
		{`{}`, "tools.*.strict", "is not a path"},
		{`{"messages.0.role":"user"}`, "z", "cannot lead into an array"},
		{`{}`, "a.a.a.a.a.a.a.a.a", "more than 8 fields deep"},
	} {
		_, err := rewriteOf(row.set, row.drop)
		assert.ErrorContains(t, err, row.want)
	}
}

func drawObject(t *rapid.T, depth int) map[string]any {
	object := map[string]any{}
	for _, name := range rapid.SliceOfN(rapid.SampledFrom([]string{"a", "b", "c", `"{`}), 0, 4).Draw(t, "names") {
		if depth > 0 && rapid.Bool().Draw(t, "nests") {
			object[name] = drawObject(t, depth-1)
			continue
		}
		object[name] = rapid.SampledFrom([]any{nil, true, false, -1.5, `\"},`, []any{"]", 1}}).Draw(t, "value")
	}
	return object
}

func TestRewriteAgreesWithDecodingAndEncoding(t *testing.T) {
	rewrite, err := rewriteOf(`{"a.b":7}`, "a.c.a", "b")
	require.NoError(t, err)
	rapid.Check(t, func(t *rapid.T) {
		object := drawObject(t, 3)
		body, err := json.MarshalIndent(object, "", rapid.SampledFrom([]string{"", " ", "\t"}).Draw(t, "indent"))
		require.NoError(t, err)
		cut := rapid.IntRange(0, len(body)).Draw(t, "cut")
		got := bytes.Join(rewrite.Apply([][]byte{body[:cut], body[cut:]}), nil)

		delete(object, "b")
		a, isObject := object["a"].(map[string]any)
		if !isObject {
			a = map[string]any{}
		}
		if c, isObject := a["c"].(map[string]any); isObject {
			delete(c, "a")
		}
		a["b"] = 7
		object["a"] = a
		require.JSONEq(t, string(jsonbody.Encode(object)), string(got))
	})
}

func TestRewriteWithoutRulesAllocatesNothing(t *testing.T) {
	var rewrite jsonbody.Rewrite
	body := [][]byte{[]byte(`{"a":`), []byte(`1}`)}
	assert.Zero(t, testing.AllocsPerRun(10, func() { body = rewrite.Apply(body) }))
	assert.Len(t, body, 2)
}

func TestRewriteKeepsAWideObjectInOnePiece(t *testing.T) {
	rewrite, err := rewriteOf(`{}`, "bias.x")
	require.NoError(t, err)
	members := strings.Repeat(`"1":0,`, 100_000) + `"2":0`
	body := []byte(`{"bias":{` + members + `,"x":1}}`)
	assert.Less(t, len(rewrite.Apply([][]byte{body})), 10)
	assert.Equal(t, `{"bias":{`+members+`}}`, rewritten(rewrite, body))
}
