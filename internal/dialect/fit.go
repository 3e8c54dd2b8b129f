package dialect

import (
	"encoding/json"
	"strings"

	"github.com/stile-console/stile/internal/catalogue"
)

// EffortFor gives the nearest effort that a model takes. It is empty if the caller or the model has none.
func (p *Prompt) EffortFor(traits catalogue.Traits) catalogue.Effort {
	if !p.Thinking.IsSet() {
		return ""
	}
	wanted := p.Thinking.Value.Effort
	effort := traits.Nearest(wanted)
	isAsAsked := effort == wanted || (wanted == catalogue.None && traits.Thinking == catalogue.NoThinking)
	if !isAsAsked {
		p.LeftOut.Add(p.Thinking.Field)
	}
	return effort
}

// LeaveOutSampling is for a model that takes none of those settings.
func (p *Prompt) LeaveOutSampling() {
	LeaveOut(p, &p.Temperature)
	LeaveOut(p, &p.TopP)
	LeaveOut(p, &p.TopK)
}

// Tokens gives the budget, or the one that stands for the effort.
func (t Thinking) Tokens() int64 {
	if t.Budget > 0 {
		return t.Budget
	}
	return t.Effort.Budget()
}

// AskForFormatInWords is for an upstream that cannot be held to the format. The event says that it was not.
func (p *Prompt) AskForFormatInWords() {
	request := "Answer with one JSON object and nothing else, without a code fence."
	if schema := p.Format.Value.Schema; schema != nil {
		request = "Answer with JSON and nothing else, without a code fence. It must fit this JSON schema:\n" + string(schema)
	}
	p.System = append(p.System, request)
	p.LeftOut.Add(p.Format.Field)
}

// ArgumentsObject gives a call's arguments for an API that holds them as an object.
// What a model wrote amiss is wrapped, so that the tool refuses it and the model sees why.
func ArgumentsObject(arguments string) json.RawMessage {
	trimmed := strings.TrimSpace(arguments)
	if trimmed == "" {
		return json.RawMessage("{}")
	}
	if object := json.RawMessage(trimmed); trimmed[0] == '{' && json.Valid(object) {
		return object
	}
	wrapped, _ := json.Marshal(map[string]string{"invalid_json": arguments}) // Text always encodes.
	return wrapped
}
