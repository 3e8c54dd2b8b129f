package responses

import (
	"encoding/json"
	"slices"
	"strings"

	"github.com/stile-console/stile/internal/dialect"
	"github.com/stile-console/stile/internal/dialect/field"
	"github.com/stile-console/stile/internal/dialect/openai"
)

// serverTools begin the types of the tools that OpenAI runs itself, and of the items that they leave in a history.
var serverTools = []string{"web_search", "file_search", "code_interpreter", "image_generation", "mcp", "tool_search"}

// searchTool is the one tool of its kind that a request can have.
var searchTool = dialect.ToolName{Name: "tool_search", Kind: dialect.Search}

var defaultSearchSchema = json.RawMessage(`{"type":"object","properties":{"query":{"type":"string"}},"required":["query"]}`)

func isServersOwn(kind string) bool {
	return slices.ContainsFunc(serverTools, func(prefix string) bool { return strings.HasPrefix(kind, prefix) })
}

// decode reads a client's request for an upstream of another dialect.
func decode(data []byte) (*dialect.Prompt, error) {
	body := field.Read(data, field.Exact)
	body.Ignore("model", "prompt_cache_key")
	body.RefuseAny("previous_response_id", "prompt", "top_logprobs")
	for included := range body.Get("include").Items() {
		if included.Text() != includeReasoning {
			included.LeaveOut()
		}
	}
	reasoning := body.Get("reasoning").Object()
	prompt := &dialect.Prompt{
		Stream:         body.Get("stream").Flag(),
		HistoryField:   "input",
		ToolChoice:     openai.DecodeToolChoice(body.Get("tool_choice")),
		OneCallAtATime: body.Get("parallel_tool_calls").FlagSetting(false),
		OutputLimit:    body.Get("max_output_tokens").CountSetting(),
		Temperature:    body.Get("temperature").NumberSetting(),
		TopP:           body.Get("top_p").NumberSetting(),
		Format:         openai.DecodeFormat(body.Get("text").Object().Get("format")),
		Thinking:       openai.DecodeThinking(reasoning.Get("effort"), reasoning.Get("summary")),
	}
	prompt.Instruct(body.Get("instructions").Text())
	prompt.Tools = decodeTools(body.Get("tools"))
	input := body.Get("input")
	if input.IsText() {
		prompt.Say(dialect.User, dialect.Text(input.Text()))
		return body.Finish(prompt)
	}
	for item := range input.Items() {
		decodeItem(prompt, item.Object())
	}
	return body.Finish(prompt)
}

func decodeTools(list field.Value) []dialect.Tool {
	var tools []dialect.Tool
	for item := range list.Items() {
		tool := item.Object()
		switch kind := tool.Get("type").Required(); {
		case kind.Text() == "function":
			tools = append(tools, openai.DecodeFunction(tool))
		case kind.Text() == "custom":
			tools = append(tools, openai.DecodeCustom(tool))
		case kind.Text() == "namespace":
			tools = append(tools, decodeNamespace(tool)...)
		case kind.Text() == searchTool.Name && isClients(tool):
			tools = append(tools, decodeSearch(tool))
		case isServersOwn(kind.Text()):
			tool.LeaveOutAs(kind.Text())
		default:
			kind.Refuse()
		}
	}
	return tools
}

func isClients(search *field.Object) bool { return search.Get("execution").Text() == "client" }

// decodeNamespace puts the namespace's description before that of its first tool.
func decodeNamespace(namespace *field.Object) []dialect.Tool {
	name := namespace.Get("name").Required().Name()
	description := namespace.Get("description").Text()
	tools := decodeTools(namespace.Get("tools"))
	for i := range tools {
		tools[i].Namespace = name
	}
	if len(tools) > 0 && description != "" {
		tools[0].Description = description + "\n\n" + tools[0].Description
	}
	return tools
}

func decodeSearch(tool *field.Object) dialect.Tool {
	search := dialect.Tool{
		ToolName: searchTool, Description: tool.Get("description").Text(), Schema: tool.Get("parameters").Schema(),
	}
	if search.Schema == nil {
		search.Schema = defaultSearchSchema
	}
	return search
}
