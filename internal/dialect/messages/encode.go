package messages

import (
	"cmp"
	"encoding/json"
	"slices"
	"strings"

	"github.com/stile-console/stile/internal/catalogue"
	"github.com/stile-console/stile/internal/dialect"
	"github.com/stile-console/stile/internal/dialect/compat"
	"github.com/stile-console/stile/internal/dialect/jsonbody"
	"github.com/stile-console/stile/internal/dialect/schema"
)

// defaultLimit is for a caller that names none. It has room for an agent that writes a long file.
const defaultLimit = 32000

// request has the history last, so that a longer one only adds to the body.
type request struct {
	Model       string        `json:"model"`
	Stream      bool          `json:"stream,omitempty"`
	MaxTokens   int64         `json:"max_tokens"`
	Stop        []string      `json:"stop_sequences,omitempty"`
	Temperature *float64      `json:"temperature,omitempty"`
	TopP        *float64      `json:"top_p,omitempty"`
	TopK        *int64        `json:"top_k,omitempty"`
	Thinking    *thinking     `json:"thinking,omitempty"`
	Output      outputConfig  `json:"output_config,omitzero"`
	ToolChoice  *toolChoice   `json:"tool_choice,omitempty"`
	Tools       []tool        `json:"tools,omitempty"`
	System      []block       `json:"system,omitempty"`
	Messages    []requestTurn `json:"messages"`
}

type thinking struct {
	Type    string `json:"type"`
	Budget  int64  `json:"budget_tokens,omitempty"`
	Display string `json:"display,omitempty"`
}

type outputConfig struct {
	Effort catalogue.Effort `json:"effort,omitempty"`
	Format *format          `json:"format,omitempty"`
}

type format struct {
	Type   string          `json:"type"`
	Schema json.RawMessage `json:"schema"`
}

type tool struct {
	Name        string            `json:"name"`
	Description string            `json:"description,omitempty"`
	Schema      json.RawMessage   `json:"input_schema"`
	Strict      bool              `json:"strict,omitempty"`
	Cache       *compat.CacheMark `json:"cache_control,omitempty"`
}

type toolChoice struct {
	Type        string `json:"type"`
	Name        string `json:"name,omitempty"`
	NotParallel bool   `json:"disable_parallel_tool_use,omitempty"`
}

func (Dialect) WriteRequest(prompt *dialect.Prompt, to dialect.Target) (dialect.Outgoing, error) {
	if slices.ContainsFunc(prompt.Stop.Value, func(stop string) bool { return strings.TrimSpace(stop) == "" }) {
		// Claude cannot stop at white space.
		return dialect.Outgoing{}, dialect.Uncarried(prompt.Stop.Field)
	}
	traits := to.Traits()
	body := request{
		Model:      to.Model,
		Stream:     prompt.Stream,
		MaxTokens:  cmp.Or(prompt.OutputLimit.Value, min(cmp.Or(prompt.DefaultLimit, defaultLimit), traits.OutputLimit)),
		Stop:       prompt.Stop.Value,
		ToolChoice: encodeToolChoice(prompt),
	}
	body.Output.Format = encodeFormat(prompt, traits)
	body.setThinking(prompt, traits)
	body.setSampling(prompt)
	for _, declared := range prompt.Tools {
		body.Tools = append(body.Tools, encodeTool(prompt, declared, traits))
	}
	if err := body.setHistory(prompt, traits); err != nil {
		return dialect.Outgoing{}, err
	}
	if prompt.Resumable {
		body.markForCache()
	}
	return create.Post(jsonbody.Encode(body)), nil
}

func encodeFormat(prompt *dialect.Prompt, traits catalogue.Traits) *format {
	if !prompt.Format.IsSet() {
		return nil
	}
	if prompt.Format.Value.Schema == nil || traits.NoSchemas || schema.HasFreeKeys(prompt.Format.Value.Schema) {
		prompt.AskForFormatInWords()
		return nil
	}
	closed, loosened := schema.Closed(prompt.Format.Value.Schema)
	if loosened {
		prompt.LeftOut.Add(prompt.Format.Field)
	}
	return &format{Type: "json_schema", Schema: closed}
}

func encodeTool(prompt *dialect.Prompt, declared dialect.Tool, traits catalogue.Traits) tool {
	encoded := tool{Name: declared.Name, Description: declared.Description, Schema: declared.Schema}
	if !declared.Strict.IsSet() {
		return encoded
	}
	closed, loosened := schema.Closed(declared.Schema)
	if loosened || traits.NoSchemas || schema.HasFreeKeys(declared.Schema) {
		prompt.LeftOut.Add(declared.Strict.Field)
		return encoded
	}
	encoded.Schema = closed
	encoded.Strict = true
	return encoded
}

func encodeToolChoice(prompt *dialect.Prompt) *toolChoice {
	choice := prompt.ToolChoice.Value
	encoded := &toolChoice{Type: "auto", NotParallel: prompt.OneCallAtATime.IsSet()}
	switch {
	case len(choice.Among) > 0:
		encoded.Type = "tool"
		encoded.Name = choice.Among[0].Name
	case choice.Mode == dialect.MustCall:
		encoded.Type = "any"
	case choice.Mode == dialect.MustNotCall:
		return &toolChoice{Type: "none"}
	case !encoded.NotParallel:
		return nil
	}
	return encoded
}
