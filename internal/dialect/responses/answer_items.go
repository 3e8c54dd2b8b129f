package responses

import (
	"encoding/json"

	"github.com/stile-console/stile/internal/dialect"
)

// onlyPart is the index of a part, since each item that is written has one.
var onlyPart = new(0)

var noLogprobs = []json.RawMessage{}

func (w *answerWriter) addText(text string) {
	if w.open == nil || w.open.Type != "message" {
		w.beginItem(item{Type: "message", Role: "assistant", Content: parts{}})
		w.sendOfItem(streamEvent{Type: "response.content_part.added", ContentIndex: onlyPart, Part: new(outputText(""))})
	}
	w.text.WriteString(text)
	w.sendOfItem(streamEvent{
		Type: "response.output_text.delta", ContentIndex: onlyPart, Delta: &text, Logprobs: noLogprobs,
	})
}

func (w *answerWriter) endText() {
	said := outputText(w.text.String())
	w.open.Content = parts{said}
	w.sendOfItem(streamEvent{
		Type: "response.output_text.done", ContentIndex: onlyPart, Text: said.Text, Logprobs: noLogprobs,
	})
	w.sendOfItem(streamEvent{Type: "response.content_part.done", ContentIndex: onlyPart, Part: &said})
}

func (w *answerWriter) continueReasoning() {
	if w.open == nil || w.open.Type != "reasoning" {
		w.beginItem(item{Type: "reasoning", Summary: parts{}})
	}
}

func (w *answerWriter) addThought(text string) {
	w.continueReasoning()
	if w.text.Len() == 0 {
		empty := textPart("summary_text", "")
		w.sendOfItem(streamEvent{Type: "response.reasoning_summary_part.added", SummaryIndex: onlyPart, Part: &empty})
	}
	w.text.WriteString(text)
	w.sendOfItem(streamEvent{Type: "response.reasoning_summary_text.delta", SummaryIndex: onlyPart, Delta: &text})
}

func (w *answerWriter) endThought() {
	if w.text.Len() == 0 {
		return
	}
	summary := textPart("summary_text", w.text.String())
	w.open.Summary = parts{summary}
	w.sendOfItem(streamEvent{Type: "response.reasoning_summary_text.done", SummaryIndex: onlyPart, Text: summary.Text})
	w.sendOfItem(streamEvent{Type: "response.reasoning_summary_part.done", SummaryIndex: onlyPart, Part: &summary})
}

func (w *answerWriter) addArguments(text string) {
	w.text.WriteString(text)
	switch w.call.Tool.Kind {
	case dialect.Function:
		w.sendOfItem(streamEvent{Type: "response.function_call_arguments.delta", Delta: &text})
	case dialect.Freeform:
		w.sendOfItem(streamEvent{Type: "response.custom_tool_call_input.delta", Delta: &text})
	}
}

func (w *answerWriter) endCall() {
	call := dialect.Call{ID: w.call.ID, Tool: w.call.Tool, Arguments: w.text.String()}
	whole := callItem(&call)
	whole.ID = w.open.ID
	w.open = &whole
	switch call.Tool.Kind {
	case dialect.Function:
		w.sendOfItem(streamEvent{Type: "response.function_call_arguments.done", Name: whole.Name, Arguments: &call.Arguments})
	case dialect.Freeform:
		w.sendOfItem(streamEvent{Type: "response.custom_tool_call_input.done", Input: &call.Arguments})
	}
}
