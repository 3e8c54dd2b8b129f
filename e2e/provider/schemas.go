package provider

import (
	"slices"
	"strings"

	"github.com/tidwall/gjson"
)

// eachSchema visits a schema and all that it holds.
func eachSchema(schema gjson.Result, visit func(gjson.Result)) {
	if !schema.IsObject() {
		return
	}
	visit(schema)
	eachSchema(schema.Get("items"), visit)
	for _, holder := range []string{"properties", "$defs", "anyOf"} {
		for _, inner := range schema.Get(holder).ForEach {
			eachSchema(inner, visit)
		}
	}
}

// readJSONSchema reads a schema in the standard's own spelling.
func (in *reader) readJSONSchema(schema gjson.Result) string {
	eachSchema(schema, func(inner gjson.Result) {
		for _, kind := range inner.Get("type").Array() {
			in.oneOf(kind, "a schema's type", "object array string number integer boolean null")
		}
	})
	return Canonical(schema.Raw)
}

func (in *reader) requireClosed(schema gjson.Result) {
	isClosed := schema.Get("additionalProperties").Type == gjson.False
	in.require(isClosed || schema.Get("type").Str != "object", "additionalProperties must be false")
}

// checkStrictSchema has OpenAI's rules for strict: true.
func (in *reader) checkStrictSchema(schema gjson.Result) {
	eachSchema(schema, func(inner gjson.Result) {
		in.requireClosed(inner)
		isAllRequired := len(inner.Get("required").Array()) == len(inner.Get("properties").Map())
		in.require(isAllRequired, "a strict schema must require every property")
	})
}

// checkOutputSchema has Anthropic's rules for an output format.
func (in *reader) checkOutputSchema(schema gjson.Result) {
	eachSchema(schema, func(inner gjson.Result) {
		in.requireClosed(inner)
		for _, keyword := range []string{"minimum", "maximum", "minLength", "maxLength"} {
			in.require(!inner.Get(keyword).Exists(), "an output schema does not support %s", keyword)
		}
	})
}

const geminiKeywords = `anyOf default description enum example format items maxItems maxLength maxProperties maximum
	minItems minLength minProperties minimum nullable pattern properties propertyOrdering required title type`

// readGeminiSchema reads one of a pair of fields: Gemini's own subset of OpenAPI, or a JSON schema.
// The types of either may be in upper case.
func (in *reader) readGeminiSchema(subset, standard gjson.Result) string {
	in.require(!subset.Exists() || !standard.Exists(), "a schema is given in both forms")
	eachSchema(subset, func(inner gjson.Result) {
		keywords := in.object(inner, "schema", geminiKeywords)
		in.require(!keywords["type"].IsArray(), "schema: type cannot be a list")
		isNumeric := slices.ContainsFunc(keywords["enum"].Array(), func(one gjson.Result) bool {
			return one.Type != gjson.String
		})
		in.require(!isNumeric, "schema: an enum holds only strings")
	})
	schema := Canonical(subset.Raw + standard.Raw)
	for _, kind := range []string{"OBJECT", "ARRAY", "STRING", "NUMBER", "INTEGER", "BOOLEAN"} {
		schema = strings.ReplaceAll(schema, `"type":"`+kind+`"`, `"type":"`+strings.ToLower(kind)+`"`)
	}
	return schema
}

// readOpenAIFormat reads the fields that Chat nests in json_schema, and that Responses has flat.
func (in *reader) readOpenAIFormat(kind gjson.Result, format fields) {
	switch in.oneOf(kind, "the format's type", "text json_object json_schema") {
	case "json_object":
		in.Format = AnyJSON
		isAsked := slices.ContainsFunc(in.Parts, func(part Part) bool {
			return strings.Contains(strings.ToLower(part.Text), "json")
		})
		in.require(isAsked, "the messages must contain the word json to use json_object")
	case "json_schema":
		in.require(!in.model.RefusesSchema, "this model does not support json_schema")
		in.checkName(format["name"].Str)
		in.Format = in.readOpenAISchema(format["schema"], format["strict"])
	}
}

func (in *reader) readOpenAISchema(schema, strict gjson.Result) string {
	if strict.Bool() {
		in.checkStrictSchema(schema)
	}
	return in.readJSONSchema(schema)
}
