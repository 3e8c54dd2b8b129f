package gemini

import (
	"cmp"
	"encoding/json"
	"strings"

	"github.com/stile-console/stile/internal/catalogue"
	"github.com/stile-console/stile/internal/dialect"
	"github.com/stile-console/stile/internal/dialect/field"
	"github.com/stile-console/stile/internal/dialect/schema"
)

// serverTools are run by Google. They are switched on by an empty object, which would not be listed as left out.
var serverTools = []string{"googleSearch", "googleSearchRetrieval", "urlContext", "codeExecution", "googleMaps"}

var toolModes = map[string]dialect.ToolMode{
	"": dialect.MayCall, "MODE_UNSPECIFIED": dialect.MayCall, "AUTO": dialect.MayCall, "VALIDATED": dialect.MayCall,
	"ANY": dialect.MustCall, "NONE": dialect.MustNotCall,
}

// decode reads a client's request for an upstream of another dialect.
func decode(data []byte, streams bool) (*dialect.Prompt, error) {
	body := field.Read(data, field.Protobuf)
	body.Ignore("model")
	prompt := &dialect.Prompt{Stream: streams, HistoryField: "contents"}
	decodeConfig(prompt, body.Get("generationConfig").Object())
	for tool := range body.Get("tools").Items() {
		decodeTool(prompt, tool.Object())
	}
	decodeToolChoice(prompt, body.Get("toolConfig").Object().Get("functionCallingConfig").Object())
	system := body.Get("systemInstruction").Object()
	system.Ignore("role")
	for item := range system.Get("parts").Items() {
		prompt.Instruct(item.Object().Get("text").Given().Text())
	}
	decodeContents(prompt, body.Get("contents").Required())
	return body.Finish(prompt)
}

func decodeConfig(prompt *dialect.Prompt, config *field.Object) {
	config.RefuseAny("responseLogprobs", "logprobs", "speechConfig", "imageConfig")
	config.Get("candidateCount").OneChoice()
	for modality := range config.Get("responseModalities").Items() {
		if !strings.EqualFold(modality.Text(), "text") {
			modality.Refuse()
		}
	}
	prompt.OutputLimit = config.Get("maxOutputTokens").CountSetting()
	prompt.Stop = config.Get("stopSequences").TextsSetting()
	prompt.Temperature = config.Get("temperature").NumberSetting()
	prompt.TopP = config.Get("topP").NumberSetting()
	prompt.TopK = config.Get("topK").CountSetting()
	prompt.Thinking = decodeThinking(config.Get("thinkingConfig"))
	switch mediaType := config.Get("responseMimeType"); mediaType.Text() {
	case "", "text/plain":
	case "application/json":
		format := dialect.Format{Schema: decodeSchema(config, "responseJsonSchema", "responseSchema"), Strict: true}
		prompt.Format = field.Set(mediaType, format)
	default:
		mediaType.Refuse()
	}
}

// decodeSchema reads both fields as Google's variant, since Gemini CLI writes that in either.
func decodeSchema(owner *field.Object, plainField, googleField string) json.RawMessage {
	given := owner.Get(plainField)
	if !given.IsGiven() {
		given = owner.Get(googleField)
	}
	return schema.FromGoogle(given.Schema())
}

func decodeThinking(value field.Value) dialect.Setting[dialect.Thinking] {
	config := value.Object()
	thinking := dialect.Thinking{Shown: config.Get("includeThoughts").Flag()}
	budget, level := config.Get("thinkingBudget"), config.Get("thinkingLevel")
	if level.Text() != "THINKING_LEVEL_UNSPECIFIED" {
		thinking.Effort = level.Effort()
	}
	// A negative budget leaves it to the model.
	if budget.IsGiven() && budget.Number() > -1 {
		thinking.Budget = budget.Count()
		thinking.Effort = cmp.Or(thinking.Effort, catalogue.EffortOf(thinking.Budget))
	}
	if thinking.Effort == "" && !budget.IsGiven() && !thinking.Shown {
		return dialect.Setting[dialect.Thinking]{}
	}
	thinking.Effort = cmp.Or(thinking.Effort, catalogue.Medium)
	return field.Set(value, thinking)
}

func decodeTool(prompt *dialect.Prompt, tool *field.Object) {
	if computer := tool.Get("computerUse"); computer.IsGiven() {
		computer.Refuse()
	}
	for _, name := range serverTools {
		if tool.Get(name).IsGiven() {
			tool.LeaveOutPart(name)
		}
	}
	for item := range tool.Get("functionDeclarations").Items() {
		declared := item.Object()
		prompt.Tools = append(prompt.Tools, dialect.Tool{
			ToolName:    dialect.ToolName{Name: declared.Get("name").Required().Name()},
			Description: declared.Get("description").Text(),
			Schema:      decodeSchema(declared, "parametersJsonSchema", "parameters"),
		})
	}
}

func decodeToolChoice(prompt *dialect.Prompt, config *field.Object) {
	name := config.Get("mode")
	mode, known := toolModes[strings.ToUpper(name.Text())]
	if !known {
		name.Refuse()
	}
	choice := dialect.ToolChoice{Mode: mode}
	for allowed := range config.Get("allowedFunctionNames").Items() {
		choice.Among = append(choice.Among, dialect.ToolName{Name: allowed.Text()})
	}
	prompt.ToolChoice = field.Set(config.Value, choice)
}
