package messages

import (
	"cmp"
	"slices"
	"strings"

	"github.com/stile-console/stile/internal/catalogue"
	"github.com/stile-console/stile/internal/dialect"
	"github.com/stile-console/stile/internal/dialect/field"
)

// serverTools begin the types of the tools that Anthropic runs itself.
var serverTools = []string{"web_search", "web_fetch", "code_execution", "tool_search_tool", "advisor", "mcp_toolset"}

var toolModes = map[string]dialect.ToolMode{
	"auto": dialect.MayCall, "any": dialect.MustCall, "tool": dialect.MustCall, "none": dialect.MustNotCall,
}

// decode reads a client's request for an upstream of another dialect.
func decode(data []byte) (*dialect.Prompt, error) {
	body := field.Read(data, field.Exact)
	body.Ignore("model")
	output := body.Get("output_config").Object()
	prompt := &dialect.Prompt{
		Stream:       body.Get("stream").Flag(),
		HistoryField: "messages",
		Prefills:     true,
		OutputLimit:  body.Get("max_tokens").CountSetting(),
		Stop:         body.Get("stop_sequences").TextsSetting(),
		Temperature:  body.Get("temperature").NumberSetting(),
		TopP:         body.Get("top_p").NumberSetting(),
		TopK:         body.Get("top_k").CountSetting(),
		Format:       decodeFormat(output.Get("format")),
		Thinking:     decodeThinking(body.Get("thinking"), output.Get("effort")),
	}
	if !prompt.Format.IsSet() {
		prompt.Format = decodeFormat(body.Get("output_format"))
	}
	for tool := range body.Get("tools").Items() {
		decodeTool(prompt, tool.Object())
	}
	decodeToolChoice(prompt, body.Get("tool_choice").Object())
	decodeSystem(prompt, body.Get("system"))
	for message := range body.Get("messages").Required().Items() {
		decodeMessage(prompt, message.Object())
	}
	return body.Finish(prompt)
}

func decodeFormat(value field.Value) dialect.Setting[dialect.Format] {
	if !value.IsGiven() {
		return dialect.Setting[dialect.Format]{}
	}
	format := value.Object()
	if format.Get("type").Text() != "json_schema" {
		value.Refuse()
	}
	return field.Set(value, dialect.Format{Schema: format.Get("schema").Required().Schema(), Strict: true})
}

func decodeThinking(value, effort field.Value) dialect.Setting[dialect.Thinking] {
	thinking := value.Object()
	decoded := dialect.Thinking{Effort: effort.Effort(), Shown: thinking.Get("display").Text() != "omitted"}
	switch thinking.Get("type").Text() {
	case "":
		if decoded.Effort == "" {
			return dialect.Setting[dialect.Thinking]{}
		}
		decoded.Shown = false
	case "disabled":
		effort.LeaveOut()
		return field.Set(value, dialect.Thinking{Effort: catalogue.None})
	case "enabled":
		decoded.Budget = max(thinking.Get("budget_tokens").Required().Count(), minBudget)
		decoded.Effort = cmp.Or(decoded.Effort, catalogue.EffortOf(decoded.Budget))
	default:
		decoded.Effort = cmp.Or(decoded.Effort, catalogue.High)
	}
	if effort.IsGiven() {
		return field.Set(effort, decoded)
	}
	return field.Set(value, decoded)
}

func decodeTool(prompt *dialect.Prompt, tool *field.Object) {
	kind := tool.Get("type")
	begins := func(prefix string) bool { return strings.HasPrefix(kind.Text(), prefix) }
	switch {
	case kind.Text() == "" || kind.Text() == "custom":
		prompt.Tools = append(prompt.Tools, dialect.Tool{
			ToolName:    dialect.ToolName{Name: tool.Get("name").Required().Name()},
			Description: tool.Get("description").Text(),
			Schema:      tool.Get("input_schema").Schema(),
			Strict:      tool.Get("strict").FlagSetting(true),
		})
	case slices.ContainsFunc(serverTools, begins):
		tool.LeaveOutAs(kind.Text())
	default:
		// The caller runs it, but only Claude knows its schema.
		kind.Refuse()
	}
}

func decodeToolChoice(prompt *dialect.Prompt, choice *field.Object) {
	if !choice.IsGiven() {
		return
	}
	kind := choice.Get("type").Required()
	mode, known := toolModes[kind.Text()]
	if !known {
		kind.Refuse()
	}
	decoded := dialect.ToolChoice{Mode: mode}
	if kind.Text() == "tool" {
		decoded.Among = []dialect.ToolName{{Name: choice.Get("name").Required().Name()}}
	}
	prompt.ToolChoice = field.Set(choice.Value, decoded)
	prompt.OneCallAtATime = choice.Get("disable_parallel_tool_use").FlagSetting(true)
}
