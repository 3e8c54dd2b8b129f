package responses

import (
	"strings"

	"github.com/stile-console/stile/internal/catalogue"
	"github.com/stile-console/stile/internal/dialect"
	"github.com/stile-console/stile/internal/dialect/jsonbody"
	"github.com/stile-console/stile/internal/dialect/openai"
)

const (
	minOutputLimit   = 16
	includeReasoning = "reasoning.encrypted_content"
)

// request has the history last, so that a longer one only adds to the body.
type request struct {
	Model        string        `json:"model"`
	Stream       bool          `json:"stream,omitempty"`
	Store        bool          `json:"store"`
	Include      []string      `json:"include,omitempty"`
	OutputLimit  int64         `json:"max_output_tokens,omitempty"`
	Temperature  *float64      `json:"temperature,omitempty"`
	TopP         *float64      `json:"top_p,omitempty"`
	Reasoning    reasoning     `json:"reasoning,omitzero"`
	Text         *textOptions  `json:"text,omitempty"`
	CacheKey     string        `json:"prompt_cache_key,omitempty"`
	ToolChoice   openai.Choice `json:"tool_choice,omitempty"`
	Parallel     *bool         `json:"parallel_tool_calls,omitempty"`
	Tools        []tool        `json:"tools,omitempty"`
	Instructions string        `json:"instructions,omitempty"`
	Input        []item        `json:"input"`
}

type reasoning struct {
	Effort  catalogue.Effort `json:"effort"`
	Summary string           `json:"summary,omitempty"`
}

type textOptions struct {
	Format format `json:"format"`
}

type format struct {
	Type string `json:"type"`
	*openai.NamedSchema
}

type tool struct {
	Type string `json:"type"`
	openai.Function
}

type namedChoice struct {
	Type string `json:"type"`
	Name string `json:"name"`
}

func (namedChoice) IsChoice() {}

func chooseFunction(name string) openai.Choice { return namedChoice{Type: "function", Name: name} }

func (Dialect) WriteRequest(prompt *dialect.Prompt, to dialect.Target) (dialect.Outgoing, error) {
	if prompt.Stop.IsSet() {
		return dialect.Outgoing{}, dialect.Uncarried(prompt.Stop.Field)
	}
	dialect.LeaveOut(prompt, &prompt.TopK)
	body := request{
		Model:       to.Model,
		Stream:      prompt.Stream,
		Temperature: prompt.Temperature.Pointer(),
		TopP:        prompt.TopP.Pointer(),
		CacheKey:    openai.CacheKey(prompt),
		ToolChoice:  openai.EncodeChoice(prompt.ToolChoice, chooseFunction),
		Parallel:    openai.EncodeParallel(prompt),
	}
	if prompt.OutputLimit.IsSet() {
		body.OutputLimit = max(prompt.OutputLimit.Value, minOutputLimit)
	}
	if body.OutputLimit != prompt.OutputLimit.Value {
		prompt.LeftOut.Add(prompt.OutputLimit.Field)
	}
	body.setReasoning(prompt, to.Traits())
	for _, declared := range prompt.Tools {
		function := openai.EncodeFunction(prompt, declared)
		// Unless it is told otherwise, this API makes a schema strict, and so every optional field required.
		function.Strict = new(function.Strict != nil)
		body.Tools = append(body.Tools, tool{Type: "function", Function: function})
	}
	if err := body.setFormatAndInput(prompt, to); err != nil {
		return dialect.Outgoing{}, err
	}
	return create.Post(jsonbody.Encode(body)), nil
}

func (r *request) setReasoning(prompt *dialect.Prompt, traits catalogue.Traits) {
	if prompt.Resumable && traits.Thinking != catalogue.NoThinking {
		r.Include = []string{includeReasoning}
	}
	r.Reasoning.Effort = prompt.EffortFor(traits)
	if r.Reasoning.Effort != "" && r.Reasoning.Effort != catalogue.None && prompt.Thinking.Value.Shown {
		r.Reasoning.Summary = "auto"
	}
}

func (r *request) setFormatAndInput(prompt *dialect.Prompt, to dialect.Target) error {
	kind, schema := openai.EncodeFormat(prompt, to)
	if kind != "" {
		r.Text = &textOptions{Format: format{Type: kind, NamedSchema: schema}}
	}
	system := strings.Join(prompt.System, "\n\n")
	if kind == openai.AnyObject {
		// The word "JSON" must stand in the input. In the instructions it does not count.
		r.Input = []item{messageItem("developer", textPart("input_text", system))}
	} else {
		r.Instructions = system
	}
	for _, turn := range prompt.Messages {
		if turn.Speaker == dialect.Assistant {
			r.addAssistant(prompt, turn.Parts, to)
		} else if err := r.addUser(turn.Parts); err != nil {
			return err
		}
	}
	return nil
}
