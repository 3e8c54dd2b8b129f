package gemini

import (
	"github.com/tidwall/gjson"

	"github.com/stile-console/stile/internal/dialect"
	"github.com/stile-console/stile/internal/dialect/jsonbody"
)

// Each form of seal is the kind of part that bore the signature. That of formAlone had nothing else.
const (
	formCall    = "call"
	formText    = "text"
	formThought = "thought"
	formAlone   = "alone"
)

// foreignCall stands in for the signature of a call that Gemini did not make.
const foreignCall = "skip_thought_signature_validator"

// unseal gives a target its own signatures back in a turn, and takes out any envelope of another's.
func unseal(turn gjson.Result, to dialect.Target) string {
	parts := turn.Get("parts")
	if !parts.IsArray() {
		return turn.Raw
	}
	changed := jsonbody.ChangeItems(parts, func(given gjson.Result) string { return unsealPart(given, to) })
	if changed == "[]" && parts.Get("0").Exists() {
		// Gemini refuses a turn without parts.
		return ""
	}
	return jsonbody.With(turn.Raw, "parts", changed)
}

func unsealPart(given gjson.Result, to dialect.Target) string {
	name := "thoughtSignature"
	if !given.Get(name).Exists() {
		name = "thought_signature"
	}
	envelope := given.Get(name).Str
	if !dialect.IsEnvelope(envelope) {
		return given.Raw
	}
	isCall := given.Get("functionCall").IsObject() || given.Get("function_call").IsObject()
	for _, seal := range to.Own(envelope, "") {
		if isCall == (seal.Form == formCall) {
			return jsonbody.With(given.Raw, name, string(jsonbody.Encode(seal.Data)))
		}
	}
	switch {
	case isCall:
		return jsonbody.With(given.Raw, name, string(jsonbody.Encode(foreignCall)))
	case given.Get("text").Str == "":
		return ""
	default:
		return jsonbody.Without(given.Raw, name)
	}
}
