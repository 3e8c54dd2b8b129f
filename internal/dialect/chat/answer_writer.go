package chat

import (
	"encoding/json"
	"strings"

	"github.com/stile-console/stile/internal/dialect"
	"github.com/stile-console/stile/internal/dialect/jsonbody"
	"github.com/stile-console/stile/internal/dialect/openai"
	"github.com/stile-console/stile/internal/sse"
)

var finishReasons = map[dialect.Stop]string{
	dialect.Finished: "stop", dialect.Called: "tool_calls",
	dialect.ReachedLimit: "length", dialect.Filtered: "content_filter",
}

// completion is a reply, or one chunk of a stream.
type completion struct {
	ID      string   `json:"id"`
	Object  string   `json:"object"`
	Created int64    `json:"created"`
	Model   string   `json:"model"`
	Choices []choice `json:"choices"`
	Usage   *usage   `json:"usage,omitempty"`
}

type choice struct {
	Index        int      `json:"index"`
	Message      *message `json:"message,omitempty"`
	Delta        *change  `json:"delta,omitempty"`
	FinishReason *string  `json:"finish_reason"`
}

type change struct {
	Role    string `json:"role,omitempty"`
	Content string `json:"content,omitempty"`
	reasoning
	Calls []toolCall `json:"tool_calls,omitempty"`
}

type usage struct {
	Input         int64                `json:"prompt_tokens"`
	Output        int64                `json:"completion_tokens"`
	Total         int64                `json:"total_tokens"`
	InputDetails  openai.InputDetails  `json:"prompt_tokens_details"`
	OutputDetails openai.OutputDetails `json:"completion_tokens_details"`
}

func usageOf(used dialect.Usage) *usage {
	return &usage{
		Input: used.Input, Output: used.Output, Total: used.Input + used.Output,
		InputDetails:  openai.InputDetails{Cached: used.CacheRead, Written: used.CacheWrite},
		OutputDetails: openai.OutputDetails{Reasoning: used.Reasoning},
	}
}

func newCompletion(heading dialect.Heading, object string) completion {
	return completion{ID: "chatcmpl-" + heading.ID, Object: object, Created: heading.Created.Unix(), Model: heading.Model}
}

func (Dialect) WriteReply(reply *dialect.Reply) json.RawMessage {
	said := message{Role: "assistant"}
	var text, thoughts strings.Builder
	var envelope dialect.Envelope
	for _, part := range reply.Parts {
		switch part.Kind {
		case dialect.TextPart:
			text.WriteString(part.Text)
		case dialect.ThoughtPart:
			thoughts.WriteString(part.Text)
			envelope.Think(part.Text)
			envelope.Seal(*part.Seal)
		case dialect.CallPart:
			said.Calls = append(said.Calls, encodeCall(part.Call))
		}
	}
	if text.Len() > 0 || len(said.Calls) == 0 {
		said.Content = plainText(text.String())
	}
	said.reasoning = reasoning{ReasoningContent: thoughts.String(), Details: envelopeDetail(&envelope)}
	whole := newCompletion(reply.Heading, "chat.completion")
	whole.Choices = []choice{{Message: &said, FinishReason: new(finishReasons[reply.Stop])}}
	whole.Usage = usageOf(reply.Usage)
	return jsonbody.Encode(whole)
}

type answerWriter struct {
	heading dialect.Heading
	emit    func(sse.Event)
	// text and thought are nil until the stream has begun.
	text, thought *dialect.Template
	envelope      dialect.Envelope
	calls         int
	callKind      dialect.ToolKind
}

func (Dialect) NewWriter(heading dialect.Heading, emit func(sse.Event)) dialect.AnswerWriter {
	return &answerWriter{heading: heading, emit: emit}
}

func (w *answerWriter) Write(delta dialect.Delta) {
	w.begin()
	switch delta.Kind {
	case dialect.TextDelta:
		w.emit(w.text.Fill(delta.Text))
	case dialect.ThoughtDelta:
		w.envelope.Think(delta.Text)
		w.emit(w.thought.Fill(delta.Text))
	case dialect.SealDelta:
		w.envelope.Seal(*delta.Seal)
	case dialect.CallDelta:
		w.calls++
		w.callKind = delta.Call.Tool.Kind
		w.sendCall(encodeCall(delta.Call))
	case dialect.ArgumentsDelta:
		piece := encodeCall(&dialect.Call{Tool: dialect.ToolName{Kind: w.callKind}, Arguments: delta.Text})
		piece.Type = ""
		w.sendCall(piece)
	}
}

func (w *answerWriter) End(stop dialect.Stop, used dialect.Usage) {
	w.begin()
	if details := envelopeDetail(&w.envelope); details != nil {
		w.emit(w.changeEvent(change{reasoning: reasoning{Details: details}}))
	}
	w.emit(w.event([]choice{{Delta: &change{}, FinishReason: new(finishReasons[stop])}}, nil))
	if w.heading.WithUsage {
		w.emit(w.event([]choice{}, usageOf(used)))
	}
	w.emit(done)
}

func (w *answerWriter) begin() {
	if w.text != nil {
		return
	}
	w.text = dialect.NewTemplate(w.changeEvent(change{Content: dialect.Placeholder}))
	w.thought = dialect.NewTemplate(w.changeEvent(change{reasoning: reasoning{ReasoningContent: dialect.Placeholder}}))
	w.emit(w.changeEvent(change{Role: "assistant"}))
}

func (w *answerWriter) sendCall(piece toolCall) {
	piece.Index = new(w.calls - 1)
	w.emit(w.changeEvent(change{Calls: []toolCall{piece}}))
}

func (w *answerWriter) changeEvent(changed change) sse.Event {
	return w.event([]choice{{Delta: &changed}}, nil)
}

func (w *answerWriter) event(choices []choice, used *usage) sse.Event {
	piece := newCompletion(w.heading, "chat.completion.chunk")
	piece.Choices = choices
	piece.Usage = used
	return sse.New("", jsonbody.Encode(piece))
}
