package responses

import (
	"strings"

	"github.com/stile-console/stile/internal/dialect"
	"github.com/stile-console/stile/internal/dialect/field"
	"github.com/stile-console/stile/internal/dialect/openai"
)

func decodeItem(prompt *dialect.Prompt, item *field.Object) {
	item.Ignore("id", "status")
	switch kind := item.Get("type").Text(); {
	case kind == "message" || (kind == "" && item.Get("role").IsGiven()):
		decodeMessage(prompt, item)
	case kind == "reasoning":
		item.Ignore("summary", "content")
		sealed := item.Get("encrypted_content")
		prompt.Say(dialect.Assistant, dialect.Thoughts(sealed.Text(), "", item.Path()+".reasoning")...)
	case kind == "function_call":
		addCall(prompt, item, nameOf(item, dialect.Function), item.Get("arguments").Text())
	case kind == "custom_tool_call":
		addCall(prompt, item, nameOf(item, dialect.Freeform), item.Get("input").Text())
	case kind == "function_call_output" || kind == "custom_tool_call_output":
		item.Ignore("name", "namespace")
		addResult(prompt, item, item.Get("output").Content(decodePart))
	case kind == "tool_search_call" && item.Get("execution").Text() != "server":
		addCall(prompt, item, searchTool, item.Get("arguments").JSON())
	case kind == "tool_search_output" && item.Get("execution").Text() != "server":
		decodeFound(prompt, item)
	case kind == "additional_tools":
		item.Ignore("role")
		prompt.Tools = append(prompt.Tools, decodeTools(item.Get("tools"))...)
	case isServersOwn(kind):
		item.LeaveOutAs(kind)
	default:
		item.Refuse()
	}
}

func decodeMessage(prompt *dialect.Prompt, item *field.Object) {
	content := item.Get("content")
	parts := content.Content(decodePart)
	switch role := item.Get("role").Required(); role.Text() {
	case "system", "developer":
		content.Instruct(prompt, parts)
	case "user":
		prompt.Say(dialect.User, parts...)
	case "assistant":
		prompt.Say(dialect.Assistant, parts...)
	default:
		role.Refuse()
	}
}

func nameOf(item *field.Object, kind dialect.ToolKind) dialect.ToolName {
	return dialect.ToolName{Namespace: item.Get("namespace").Name(), Name: item.Get("name").Required().Name(), Kind: kind}
}

func addCall(prompt *dialect.Prompt, item *field.Object, tool dialect.ToolName, arguments string) {
	call := &dialect.Call{ID: item.Get("call_id").Required().Text(), Tool: tool, Arguments: arguments}
	prompt.Say(dialect.Assistant, dialect.Part{Kind: dialect.CallPart, Call: call, Field: item.Path()})
}

func addResult(prompt *dialect.Prompt, item *field.Object, parts []dialect.Part) {
	id := item.Get("call_id").Required()
	result := &dialect.Result{CallID: id.Text(), Parts: parts}
	prompt.Say(dialect.User, dialect.Part{Kind: dialect.ResultPart, Result: result, Field: id.Path()})
}

// decodeFound declares the tools that a search found, since they stand nowhere else.
func decodeFound(prompt *dialect.Prompt, item *field.Object) {
	found := decodeTools(item.Get("tools"))
	prompt.Tools = append(prompt.Tools, found...)
	names := make([]string, len(found))
	for i, tool := range found {
		names[i] = tool.Flat()
	}
	text := "No tool was found."
	if len(found) > 0 {
		text = "These tools can now be called: " + strings.Join(names, ", ")
	}
	addResult(prompt, item, []dialect.Part{dialect.Text(text)})
}

func decodePart(part *field.Object) dialect.Part {
	switch part.Get("type").Required().Text() {
	case "input_text", "output_text", "text":
		return dialect.Text(part.Get("text").Text())
	case "refusal":
		return dialect.Text(part.Get("refusal").Text())
	case "input_image":
		part.RefuseAny("file_id")
		openai.DecodeDetail(part.Get("detail"))
		return part.Get("image_url").Linked("image/", "")
	case "input_file":
		return openai.DecodeFile(part)
	default:
		part.Refuse()
		return dialect.Part{}
	}
}
