package gemini

import (
	"encoding/json"
	"slices"
	"strings"

	"github.com/stile-console/stile/internal/catalogue"
	"github.com/stile-console/stile/internal/dialect"
	"github.com/stile-console/stile/internal/dialect/jsonbody"
)

const maxStops = 5

// request has the history last, so that a longer one only adds to the body.
type request struct {
	Config     generationConfig `json:"generationConfig,omitzero"`
	ToolConfig *toolConfig      `json:"toolConfig,omitempty"`
	Tools      []tool           `json:"tools,omitempty"`
	System     *content         `json:"systemInstruction,omitempty"`
	Contents   []content        `json:"contents"`
}

// generationConfig and declaration have the fields that take plain JSON Schema. The older ones refuse much of it.
type generationConfig struct {
	OutputLimit int64           `json:"maxOutputTokens,omitempty"`
	Stop        []string        `json:"stopSequences,omitempty"`
	Temperature *float64        `json:"temperature,omitempty"`
	TopP        *float64        `json:"topP,omitempty"`
	TopK        *int64          `json:"topK,omitempty"`
	MediaType   string          `json:"responseMimeType,omitempty"`
	Schema      json.RawMessage `json:"responseJsonSchema,omitempty"`
	Thinking    *thinkingConfig `json:"thinkingConfig,omitempty"`
}

type thinkingConfig struct {
	Shown  bool   `json:"includeThoughts,omitempty"`
	Budget *int64 `json:"thinkingBudget,omitempty"`
	Level  string `json:"thinkingLevel,omitempty"`
}

type tool struct {
	Functions []declaration `json:"functionDeclarations"`
}

type declaration struct {
	Name        string          `json:"name"`
	Description string          `json:"description,omitempty"`
	Schema      json.RawMessage `json:"parametersJsonSchema"`
}

type toolConfig struct {
	Calling struct {
		Mode    string   `json:"mode"`
		Allowed []string `json:"allowedFunctionNames,omitempty"`
	} `json:"functionCallingConfig"`
}

var modeNames = map[dialect.ToolMode]string{dialect.MayCall: "AUTO", dialect.MustCall: "ANY", dialect.MustNotCall: "NONE"}

func (Dialect) WriteRequest(prompt *dialect.Prompt, to dialect.Target) (dialect.Outgoing, error) {
	if len(prompt.Stop.Value) > maxStops {
		return dialect.Outgoing{}, dialect.TooMany(prompt.Stop.Field, maxStops)
	}
	traits := to.Traits()
	dialect.LeaveOut(prompt, &prompt.OneCallAtATime)
	body := request{Config: encodeConfig(prompt, traits), ToolConfig: encodeToolChoice(prompt), Tools: encodeTools(prompt)}
	if len(prompt.System) > 0 {
		body.System = &content{}
		for _, text := range prompt.System {
			body.System.Parts = append(body.System.Parts, textPart(text))
		}
	}
	for _, turn := range prompt.Messages {
		if turn.Speaker == dialect.Assistant {
			body.Contents = append(body.Contents, encodeModelTurn(turn.Parts, traits))
		} else {
			body.Contents = append(body.Contents, encodeUserTurn(turn.Parts, traits))
		}
	}
	outgoing := address(to.Model, generating(prompt.Stream))
	outgoing.Body = [][]byte{jsonbody.Encode(body)}
	return outgoing, nil
}

func encodeConfig(prompt *dialect.Prompt, traits catalogue.Traits) generationConfig {
	config := generationConfig{
		OutputLimit: prompt.OutputLimit.Value,
		Stop:        prompt.Stop.Value,
		Temperature: prompt.Temperature.Pointer(),
		TopP:        prompt.TopP.Pointer(),
		TopK:        prompt.TopK.Pointer(),
		Thinking:    encodeThinking(prompt, traits),
	}
	switch {
	case !prompt.Format.IsSet():
	case len(prompt.Tools) > 0 && !traits.SignsCalls:
		// Before Gemini 3, tools rule out a format.
		prompt.AskForFormatInWords()
	default:
		config.MediaType = "application/json"
		config.Schema = prompt.Format.Value.Schema
	}
	return config
}

func encodeThinking(prompt *dialect.Prompt, traits catalogue.Traits) *thinkingConfig {
	wanted := prompt.Thinking.Value
	isOff := wanted.Effort == catalogue.None
	switch {
	case !prompt.Thinking.IsSet():
		return nil
	case traits.Thinking == catalogue.ByEffort:
		return &thinkingConfig{Shown: wanted.Shown && !isOff, Level: strings.ToUpper(string(prompt.EffortFor(traits)))}
	case traits.Thinking == catalogue.NoThinking:
		if !isOff {
			prompt.LeftOut.Add(prompt.Thinking.Field)
		}
		return nil
	case isOff && slices.Contains(traits.Efforts, catalogue.None):
		return &thinkingConfig{Budget: new(int64(0))}
	}
	budget := min(max(wanted.Tokens(), traits.MinBudget), traits.MaxBudget)
	if budget != wanted.Tokens() {
		prompt.LeftOut.Add(prompt.Thinking.Field)
	}
	return &thinkingConfig{Shown: wanted.Shown && !isOff, Budget: &budget}
}

func encodeTools(prompt *dialect.Prompt) []tool {
	if len(prompt.Tools) == 0 {
		return nil
	}
	functions := make([]declaration, len(prompt.Tools))
	for i, declared := range prompt.Tools {
		prompt.LeftOut.Add(declared.Strict.Field)
		functions[i] = declaration{Name: declared.Name, Description: declared.Description, Schema: declared.Schema}
	}
	return []tool{{Functions: functions}}
}

func encodeToolChoice(prompt *dialect.Prompt) *toolConfig {
	if !prompt.ToolChoice.IsSet() {
		return nil
	}
	var config toolConfig
	config.Calling.Mode = modeNames[prompt.ToolChoice.Value.Mode]
	for _, allowed := range prompt.ToolChoice.Value.Among {
		config.Calling.Allowed = append(config.Calling.Allowed, allowed.Name)
	}
	return &config
}
