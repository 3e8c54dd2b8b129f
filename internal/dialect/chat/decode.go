package chat

import (
	"cmp"
	"strings"

	"github.com/stile-console/stile/internal/dialect"
	"github.com/stile-console/stile/internal/dialect/field"
	"github.com/stile-console/stile/internal/dialect/openai"
)

// decode reads a client's request for an upstream of another dialect.
func decode(data []byte) (*dialect.Prompt, error) {
	body := field.Read(data, field.Exact)
	body.Ignore("model", "prompt_cache_key")
	body.RefuseAny("functions", "function_call", "logprobs", "logit_bias", "audio")
	body.Get("n").OneChoice()
	for modality := range body.Get("modalities").Items() {
		if modality.Text() != "text" {
			modality.Refuse()
		}
	}
	effort := body.Get("reasoning_effort")
	if !effort.IsGiven() {
		// This is OpenRouter's spelling.
		effort = body.Get("reasoning").Object().Get("effort")
	}
	prompt := &dialect.Prompt{
		Stream:         body.Get("stream").Flag(),
		WantsUsage:     body.Get("stream_options").Object().Get("include_usage").Flag(),
		HistoryField:   "messages",
		ToolChoice:     openai.DecodeToolChoice(body.Get("tool_choice")),
		OneCallAtATime: body.Get("parallel_tool_calls").FlagSetting(false),
		OutputLimit:    cmp.Or(body.Get("max_completion_tokens").CountSetting(), body.Get("max_tokens").CountSetting()),
		Stop:           body.Get("stop").TextsSetting(),
		Temperature:    body.Get("temperature").NumberSetting(),
		TopP:           body.Get("top_p").NumberSetting(),
		TopK:           body.Get("top_k").CountSetting(),
		Format:         openai.DecodeFormat(body.Get("response_format")),
		Thinking:       openai.DecodeThinking(effort, effort),
	}
	for tool := range body.Get("tools").Items() {
		decodeTool(prompt, tool)
	}
	for message := range body.Get("messages").Required().Items() {
		decodeMessage(prompt, message.Object())
	}
	return body.Finish(prompt)
}

func decodeTool(prompt *dialect.Prompt, value field.Value) {
	switch kind, tool := openai.Unnest(value); kind {
	case "function":
		prompt.Tools = append(prompt.Tools, openai.DecodeFunction(tool))
	case "custom":
		prompt.Tools = append(prompt.Tools, openai.DecodeCustom(tool))
	default:
		value.Refuse()
	}
}

func decodeMessage(prompt *dialect.Prompt, message *field.Object) {
	content := message.Get("content")
	switch role := message.Get("role").Required(); role.Text() {
	case "system", "developer":
		content.Instruct(prompt, content.Content(decodePart))
	case "user":
		prompt.Say(dialect.User, content.Content(decodePart)...)
	case "assistant":
		prompt.Say(dialect.Assistant, decodeAssistant(message)...)
	case "tool":
		message.Ignore("name")
		id := message.Get("tool_call_id")
		result := &dialect.Result{CallID: id.Text(), Parts: content.Content(decodePart)}
		prompt.Say(dialect.User, dialect.Part{Kind: dialect.ResultPart, Result: result, Field: id.Path()})
	default:
		role.Refuse()
	}
}

func decodeAssistant(message *field.Object) []dialect.Part {
	message.RefuseAny("function_call", "audio")
	var parts []dialect.Part
	details := message.Get("reasoning_details")
	for item := range details.Items() {
		detail := item.Object()
		detail.Ignore("type", "format", "index")
		parts = append(parts, dialect.Thoughts(detail.Get("data").Text(), "", details.Path())...)
	}
	if len(parts) > 0 {
		message.Ignore("reasoning_content")
	}
	parts = append(parts, message.Get("content").Content(decodePart)...)
	parts = append(parts, dialect.Text(message.Get("refusal").Text()))
	for call := range message.Get("tool_calls").Items() {
		parts = append(parts, decodeCall(call.Object()))
	}
	return parts
}

func decodeCall(item *field.Object) dialect.Part {
	item.Ignore("index")
	call := &dialect.Call{ID: item.Get("id").Text()}
	details, arguments := "function", "arguments"
	if item.Get("type").Text() == "custom" {
		details, arguments = "custom", "input"
		call.Tool.Kind = dialect.Freeform
	}
	called := item.Get(details).Required().Object()
	called.Ignore("parsed_arguments")
	call.Tool.Name = called.Get("name").Required().Name()
	call.Arguments = called.Get(arguments).Text()
	return dialect.Part{Kind: dialect.CallPart, Call: call, Field: item.Path()}
}

func decodePart(part *field.Object) dialect.Part {
	switch kind := part.Get("type").Required().Text(); kind {
	case "text", "refusal":
		return dialect.Text(part.Get(kind).Text())
	case "image_url":
		link := part.Get(kind)
		if !link.IsText() {
			image := link.Object()
			openai.DecodeDetail(image.Get("detail"))
			link = image.Get("url")
		}
		return link.Linked("image/", "")
	case "file":
		return openai.DecodeFile(part.Get(kind).Object())
	case "input_audio":
		audio := part.Get(kind).Object()
		return audio.Get("data").Inline("audio/"+strings.ToLower(audio.Get("format").Required().Text()), "")
	default:
		part.Refuse()
		return dialect.Part{}
	}
}
