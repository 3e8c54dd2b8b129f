// Package schema fits JSON schemas to what each API takes. It keeps the order of keys, which models follow.
package schema

import (
	"encoding/json"
	"slices"
	"strings"

	"github.com/tidwall/gjson"

	"github.com/stile-console/stile/internal/dialect/jsonbody"
)

// maxDepth bounds the work, since each level reads all that is below it. Deeper schemas stay as they are.
const maxDepth = 32

var (
	// These keywords hold a schema or a list of schemas, and those hold schemas by name.
	nesting = []string{
		"items", "prefixItems", "additionalProperties", "anyOf", "any_of", "oneOf", "allOf", "not", "if", "then", "else",
	}
	naming = []string{"properties", "patternProperties", "$defs", "defs", "definitions"}
)

type keyword struct{ name, json string }

// node is one schema's keywords, in order.
type node []keyword

func (n node) get(name string) gjson.Result {
	if at := n.index(name); at >= 0 {
		return gjson.Parse(n[at].json)
	}
	return gjson.Result{}
}

func (n node) index(name string) int {
	return slices.IndexFunc(n, func(one keyword) bool { return one.name == name })
}

func (n node) with(name, value string) node {
	if at := n.index(name); at >= 0 {
		n[at].json = value
		return n
	}
	return append(n, keyword{name: name, json: value})
}

func (n node) without(names ...string) node {
	return slices.DeleteFunc(n, func(one keyword) bool { return slices.Contains(names, one.name) })
}

func (n node) isObject() bool {
	return n.index("properties") >= 0 || strings.Contains(n.get("type").Raw, `"object"`)
}

func (n node) String() string {
	members := make([]string, len(n))
	for i, one := range n {
		members[i] = string(jsonbody.Encode(one.name)) + ":" + one.json
	}
	return "{" + strings.Join(members, ",") + "}"
}

func nodeOf(object gjson.Result) node {
	var n node
	if !object.IsObject() {
		return n
	}
	for name, value := range object.ForEach {
		n = append(n, keyword{name: name.Str, json: value.Raw})
	}
	return n
}

// rewrite changes a schema and each one within it, the innermost first.
func rewrite(schema json.RawMessage, change func(node) node) json.RawMessage {
	if schema == nil {
		return nil
	}
	return json.RawMessage(rewriteValue(jsonbody.View(schema), change, maxDepth))
}

func rewriteValue(value gjson.Result, change func(node) node, depthLeft int) string {
	if value.Type != gjson.JSON || depthLeft == 0 {
		return value.Raw
	}
	if value.IsArray() {
		var items []string
		for _, item := range value.ForEach {
			items = append(items, rewriteValue(item, change, depthLeft-1))
		}
		return "[" + strings.Join(items, ",") + "]"
	}
	n := nodeOf(value)
	for i, one := range n {
		switch inner := gjson.Parse(one.json); {
		case slices.Contains(nesting, one.name):
			n[i].json = rewriteValue(inner, change, depthLeft-1)
		case slices.Contains(naming, one.name) && inner.IsObject():
			named := nodeOf(inner)
			for j := range named {
				named[j].json = rewriteValue(gjson.Parse(named[j].json), change, depthLeft-1)
			}
			n[i].json = named.String()
		}
	}
	return change(n).String()
}
