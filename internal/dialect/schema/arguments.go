package schema

import (
	"encoding/json"
	"strings"

	"github.com/tidwall/gjson"

	"github.com/stile-console/stile/internal/dialect/jsonbody"
)

// combinators are refused at the top of a function's schema, by Anthropic and by OpenAI.
var combinators = []string{"allOf", "anyOf", "oneOf"}

// OfArguments gives a function's schema as every API wants it: one object, with properties even if it has none.
// It names the combinators whose branches it had to merge.
func OfArguments(schema json.RawMessage) (fitted json.RawMessage, merged []string) {
	n := nodeOf(jsonbody.View(schema))
	for _, name := range combinators {
		if n.index(name) >= 0 {
			n = n.merge(name)
			merged = append(merged, name)
		}
	}
	if merged == nil && n.index("type") >= 0 && n.index("properties") >= 0 {
		return schema, nil
	}
	if n.index("type") < 0 {
		n = n.with("type", `"object"`)
	}
	if n.index("properties") < 0 {
		n = n.with("properties", "{}")
	}
	return json.RawMessage(n.String()), merged
}

// merge moves the properties of a combinator's branches up. Of two with one name, the first counts.
func (n node) merge(combinator string) node {
	properties := nodeOf(n.get("properties"))
	known := map[string]bool{}
	for _, property := range properties {
		known[property.name] = true
	}
	definitions := n.definitions()
	for _, branch := range n.get(combinator).ForEach {
		if reference := branch.Get("$ref").Str; reference != "" {
			branch = definitions[reference]
			// One that is named again would add nothing.
			delete(definitions, reference)
		}
		for _, property := range nodeOf(branch.Get("properties")) {
			if !known[property.name] {
				known[property.name] = true
				properties = append(properties, property)
			}
		}
	}
	return n.without(combinator).with("properties", properties.String())
}

// definitions gives the schemas that can be referred to, by their reference.
func (n node) definitions() map[string]gjson.Result {
	found := map[string]gjson.Result{}
	for _, holder := range []string{"$defs", "definitions"} {
		for name, definition := range n.get(holder).ForEach {
			found[strings.Join([]string{"#", holder, name.Str}, "/")] = definition
		}
	}
	return found
}
