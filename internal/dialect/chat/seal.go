package chat

import (
	"encoding/json"
	"slices"
	"strings"

	"github.com/tidwall/gjson"

	"github.com/stile-console/stile/internal/catalogue"
	"github.com/stile-console/stile/internal/dialect"
	"github.com/stile-console/stile/internal/dialect/jsonbody"
)

// Each form of seal is the field in which the reasoning came.
const (
	formContent   = "reasoning_content"
	formReasoning = "reasoning"
	formDetails   = "reasoning_details"
	formSignature = "extra_content"
)

// foreignSignature makes Google take a call that it did not make.
var foreignSignature = json.RawMessage(`{"google":{"thought_signature":"skip_thought_signature_validator"}}`)

// reasoning is the part of an assistant's message that OpenAI's own API lacks.
type reasoning struct {
	ReasoningContent string            `json:"reasoning_content,omitempty"`
	Reasoning        string            `json:"reasoning,omitempty"`
	Details          []json.RawMessage `json:"reasoning_details,omitempty"`
}

// restore gives the fields as the upstream made them.
func restore(seals []dialect.Seal) reasoning {
	var restored reasoning
	var content, plain strings.Builder
	for _, seal := range seals {
		switch seal.Form {
		case formContent:
			content.WriteString(seal.Text)
		case formReasoning:
			plain.WriteString(seal.Text)
		case formDetails:
			for _, detail := range gjson.ParseBytes(validJSON(seal.Data)).ForEach {
				restored.Details = append(restored.Details, json.RawMessage(detail.Raw))
			}
		}
	}
	restored.ReasoningContent = content.String()
	restored.Reasoning = plain.String()
	return restored
}

// validJSON guards what comes back from a caller. It gives nil for anything else.
func validJSON(data string) json.RawMessage {
	if !json.Valid([]byte(data)) {
		return nil
	}
	return json.RawMessage(data)
}

// standInForReasoning satisfies a model that wants back what it never made.
func (m *message) standInForReasoning(traits catalogue.Traits) {
	if len(m.Calls) == 0 {
		return
	}
	if traits.NeedsReasoning && m.ReasoningContent == "" {
		m.ReasoningContent = " "
	}
	if traits.SignsCalls && m.Calls[0].Extra == nil && m.Details == nil {
		m.Calls[0].Extra = foreignSignature
	}
}

// envelopeDetail carries an envelope where OpenRouter's clients hand reasoning back.
func envelopeDetail(envelope *dialect.Envelope) []json.RawMessage {
	if envelope.IsEmpty() {
		return nil
	}
	return []json.RawMessage{json.RawMessage(`{"type":"reasoning.encrypted","index":0,"data":"` + envelope.Take() + `"}`)}
}

// unseal takes out of a message what a translation put there, and gives a target its own reasoning back.
func unseal(item gjson.Result, to dialect.Target) string {
	details := item.Get(formDetails).Array()
	at := slices.IndexFunc(details, func(detail gjson.Result) bool { return dialect.IsEnvelope(detail.Get("data").Str) })
	if at < 0 {
		return item.Raw
	}
	own := restore(to.Own(details[at].Get("data").Str, ""))
	changed := jsonbody.Without(item.Raw, formDetails)
	if !to.Traits().NeedsReasoning {
		changed = jsonbody.Without(changed, formContent)
	}
	for name, value := range jsonbody.View(jsonbody.Encode(own)).ForEach {
		changed = jsonbody.With(changed, name.Str, value.Raw)
	}
	return changed
}
