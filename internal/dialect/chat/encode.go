package chat

import (
	"github.com/stile-console/stile/internal/dialect"
	"github.com/stile-console/stile/internal/dialect/jsonbody"
	"github.com/stile-console/stile/internal/dialect/openai"
)

const maxStops = 4

// request has the history last, so that a longer one only adds to the body.
type request struct {
	Model               string         `json:"model"`
	Stream              bool           `json:"stream,omitempty"`
	StreamOptions       *streamOptions `json:"stream_options,omitempty"`
	MaxTokens           int64          `json:"max_tokens,omitempty"`
	MaxCompletionTokens int64          `json:"max_completion_tokens,omitempty"`
	Stop                []string       `json:"stop,omitempty"`
	Temperature         *float64       `json:"temperature,omitempty"`
	TopP                *float64       `json:"top_p,omitempty"`
	Effort              string         `json:"reasoning_effort,omitempty"`
	Format              *format        `json:"response_format,omitempty"`
	CacheKey            string         `json:"prompt_cache_key,omitempty"`
	ToolChoice          openai.Choice  `json:"tool_choice,omitempty"`
	Parallel            *bool          `json:"parallel_tool_calls,omitempty"`
	Tools               []tool         `json:"tools,omitempty"`
	Messages            []message      `json:"messages"`
}

type streamOptions struct {
	IncludeUsage bool `json:"include_usage"`
}

type format struct {
	Type   string              `json:"type"`
	Schema *openai.NamedSchema `json:"json_schema,omitempty"`
}

type tool struct {
	Type     string          `json:"type"`
	Function openai.Function `json:"function"`
}

type namedChoice struct {
	Type     string `json:"type"`
	Function struct {
		Name string `json:"name"`
	} `json:"function"`
}

func (namedChoice) IsChoice() {}

func chooseFunction(name string) openai.Choice {
	choice := namedChoice{Type: "function"}
	choice.Function.Name = name
	return choice
}

func (Dialect) WriteRequest(prompt *dialect.Prompt, to dialect.Target) (dialect.Outgoing, error) {
	if len(prompt.Stop.Value) > maxStops {
		return dialect.Outgoing{}, dialect.TooMany(prompt.Stop.Field, maxStops)
	}
	traits := to.Traits()
	dialect.LeaveOut(prompt, &prompt.TopK)
	body := request{
		Model:       to.Model,
		Stream:      prompt.Stream,
		Stop:        prompt.Stop.Value,
		Temperature: prompt.Temperature.Pointer(),
		TopP:        prompt.TopP.Pointer(),
		Effort:      string(prompt.EffortFor(traits)),
		Format:      encodeFormat(prompt, to),
		ToolChoice:  openai.EncodeChoice(prompt.ToolChoice, chooseFunction),
		Parallel:    openai.EncodeParallel(prompt),
	}
	if prompt.Stream {
		body.StreamOptions = &streamOptions{IncludeUsage: true}
	}
	if traits.NewChatFields {
		body.MaxCompletionTokens = prompt.OutputLimit.Value
		body.CacheKey = openai.CacheKey(prompt)
	} else {
		body.MaxTokens = prompt.OutputLimit.Value
	}
	for _, declared := range prompt.Tools {
		body.Tools = append(body.Tools, tool{Type: "function", Function: openai.EncodeFunction(prompt, declared)})
	}
	messages, err := encodeMessages(prompt, traits)
	if err != nil {
		return dialect.Outgoing{}, err
	}
	body.Messages = messages
	return endpoint.Post(jsonbody.Encode(body)), nil
}

func encodeFormat(prompt *dialect.Prompt, to dialect.Target) *format {
	kind, schema := openai.EncodeFormat(prompt, to)
	if kind == "" {
		return nil
	}
	return &format{Type: kind, Schema: schema}
}
