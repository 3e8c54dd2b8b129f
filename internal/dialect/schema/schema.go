package schema

import (
	"encoding/json"
	"slices"
	"strings"

	"github.com/tidwall/gjson"

	"github.com/stile-console/stile/internal/dialect/jsonbody"
)

// IsOfObject reports a schema whose answer is an object, the only kind to which OpenAI holds a model.
func IsOfObject(schema json.RawMessage) bool { return nodeOf(jsonbody.View(schema)).isObject() }

// HasFreeKeys reports a schema with an object whose keys are not listed, which closing it would leave empty.
func HasFreeKeys(schema json.RawMessage) bool {
	free := false
	rewrite(schema, func(n node) node {
		if more := n.get("additionalProperties"); n.isObject() {
			free = free || more.IsObject() || more.Type == gjson.True || (!more.Exists() && n.index("properties") < 0)
		}
		return n
	})
	return free
}

// IsStrict reports a schema whose objects are closed and require every property, as OpenAI's strict mode demands.
func IsStrict(schema json.RawMessage) bool {
	strict := true
	rewrite(schema, func(n node) node {
		if n.isObject() {
			requiresAll := len(n.get("required").Array()) == len(nodeOf(n.get("properties")))
			strict = strict && requiresAll && n.get("additionalProperties").Type == gjson.False
		}
		return n
	})
	return strict
}

// bounds are the keywords that Claude cannot enforce.
var bounds = []string{
	"minimum", "maximum", "exclusiveMinimum", "exclusiveMaximum", "multipleOf", "minLength", "maxLength",
	"minItems", "maxItems", "uniqueItems", "minProperties", "maxProperties",
}

// Closed gives a schema that Claude can enforce. Bounds move into the description, and it reports whether there were any.
func Closed(schema json.RawMessage) (closed json.RawMessage, loosened bool) {
	closed = rewrite(schema, func(n node) node {
		if n.isObject() {
			n = n.with("additionalProperties", "false")
		}
		var told []string
		for _, one := range n {
			if slices.Contains(bounds, one.name) {
				told = append(told, one.name+": "+one.json)
			}
		}
		if len(told) == 0 {
			return n
		}
		loosened = true
		description := strings.TrimSpace(n.get("description").Str + " (" + strings.Join(told, ", ") + ")")
		return n.without(bounds...).with("description", string(jsonbody.Encode(description)))
	})
	return closed, loosened
}
