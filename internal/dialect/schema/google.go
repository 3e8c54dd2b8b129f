package schema

import (
	"encoding/json"
	"slices"
	"strconv"
	"strings"

	"github.com/tidwall/gjson"

	"github.com/stile-console/stile/internal/dialect/jsonbody"
)

// googleNames are the other spellings that Google takes.
var googleNames = map[string]string{
	"any_of": "anyOf", "min_items": "minItems", "max_items": "maxItems", "min_length": "minLength",
	"max_length": "maxLength", "min_properties": "minProperties", "max_properties": "maxProperties",
	"defs": "$defs",
}

// FromGoogle gives plain JSON Schema for Google's variant, which has types in upper case, and counts as strings.
func FromGoogle(schema json.RawMessage) json.RawMessage {
	return rewrite(schema, func(n node) node {
		for i := range n {
			n[i] = n[i].fromGoogle()
		}
		if n.get("type").Str == "type_unspecified" {
			n = n.without("type")
		}
		if n.get("format").Str == "enum" {
			n = n.without("format")
		}
		n = n.withNumericEnum()
		if n.get("nullable").Bool() {
			n = n.orNull()
		}
		return n.without("nullable", "propertyOrdering", "property_ordering")
	})
}

func (k keyword) fromGoogle() keyword {
	if standard, found := googleNames[k.name]; found {
		k.name = standard
	}
	switch value := gjson.Parse(k.json); {
	case k.name == "type":
		k.json = strings.ToLower(k.json)
	case k.name == "ref" && value.Type == gjson.String:
		k = keyword{name: "$ref", json: strings.Replace(k.json, "#/defs/", "#/$defs/", 1)}
	case slices.Contains(bounds, k.name) && value.Type == gjson.String:
		if count, err := strconv.ParseInt(value.Str, 10, 64); err == nil {
			k.json = strconv.FormatInt(count, 10)
		}
	}
	return k
}

// withNumericEnum undoes the quotes in which Google lists the values of a number.
func (n node) withNumericEnum() node {
	if kind := n.get("type").Str; (kind != "integer" && kind != "number") || !n.get("enum").IsArray() {
		return n
	}
	return n.with("enum", jsonbody.ChangeItems(n.get("enum"), func(value gjson.Result) string {
		if gjson.Valid(value.Str) && gjson.Parse(value.Str).Type == gjson.Number {
			return value.Str
		}
		return value.Raw
	}))
}

func (n node) orNull() node {
	if kind := n.get("type"); kind.Type == gjson.String {
		n = n.with("type", "["+kind.Raw+`,"null"]`)
	}
	for name, null := range map[string]string{"enum": "null", "anyOf": `{"type":"null"}`} {
		if list := n.get(name); list.IsArray() && list.Get("0").Exists() {
			n = n.with(name, strings.TrimSuffix(list.Raw, "]")+","+null+"]")
		}
	}
	return n
}
