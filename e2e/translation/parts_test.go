package translation

import "github.com/stile-console/stile/e2e/provider"

const (
	// awkward has what JSON, server-sent events and HTML each escape.
	awkward = "Say \"你好\" \\ <b>&</b>\n\ndata: 🙂"
	picture = "data:image/png;base64,iVBORw0KGgoAAAANSUhEUgAAAAEAAAABCAYAAAAfFcSJAAAA" +
		"DUlEQVR42mP8z8BQDwAEhQGAhKmMIQAAAABJRU5ErkJggg=="
	paper = "data:application/pdf;base64,JVBERi0xLjQKJSVFT0YK"

	citySchema = `{"additionalProperties":false,"properties":{"city":{"type":"string"}},"required":["city"],` +
		`"type":"object"}`
	// weatherSchema has an optional field, and keywords that Gemini's `parameters` refuses.
	weatherSchema = `{"additionalProperties":false,"properties":{"city":{"type":"string"},` +
		`"days":{"exclusiveMinimum":0,"type":["integer","null"]}},"required":["city"],"type":"object"}`
)

var (
	weather = provider.Tool{Name: "weather", Description: "Tells the weather.", Schema: weatherSchema}
	clock   = provider.Tool{Name: "clock", Description: "Tells the time.", Schema: `{"properties":{},"type":"object"}`}
	tools   = []provider.Tool{weather, clock}

	inParis   = provider.Call{Name: "weather", Arguments: `{"city":"Paris","days":2}`}
	inBeijing = provider.Call{Name: "weather", Arguments: `{"city":"北京 \"CN\""}`}
	whatTime  = provider.Call{Name: "clock", Arguments: `{}`}

	someUsage = provider.Usage{Input: 1300, CacheRead: 700, CacheWrite: 200, Output: 90, Reasoning: 30}
)

func system(text string) provider.Part { return provider.Part{Kind: provider.SystemText, Text: text} }
func user(text string) provider.Part   { return provider.Part{Kind: provider.UserText, Text: text} }
func assistant(text string) provider.Part {
	return provider.Part{Kind: provider.AssistantText, Text: text}
}
func image(url string) provider.Part { return provider.Part{Kind: provider.Image, Text: url} }
func file(url string) provider.Part  { return provider.Part{Kind: provider.File, Text: url} }

func called(call provider.Call) provider.Part {
	return provider.Part{Kind: provider.ToolCall, Call: call}
}

func result(call provider.Call, text string) provider.Part {
	return provider.Part{Kind: provider.ToolResult, Call: call, Text: text}
}

func failed(call provider.Call, text string) provider.Part {
	return provider.Part{Kind: provider.ToolResult, Call: call, Text: text, IsError: true}
}

func withID(call provider.Call, id string) provider.Call {
	call.ID = id
	return call
}

func says(text string) provider.Answer { return provider.Answer{Text: text} }

func calls(list ...provider.Call) provider.Answer { return provider.Answer{Calls: list} }

func thinks(reasoning string, answer provider.Answer) provider.Answer {
	answer.Reasoning = reasoning
	return answer
}

// turn is what the user's side adds to a history, and what the model answers.
type turn struct {
	answer provider.Answer
	input  []provider.Part
}

func after(input ...provider.Part) turn { return turn{input: input} }

func (t turn) model(answer provider.Answer) turn {
	t.answer = answer
	return t
}

// partsOf gives what an answer adds to a history.
func partsOf(text string, calls []provider.Call) []provider.Part {
	var parts []provider.Part
	if text != "" {
		parts = append(parts, assistant(text))
	}
	for _, call := range calls {
		parts = append(parts, called(call))
	}
	return parts
}
