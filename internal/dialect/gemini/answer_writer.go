package gemini

import (
	"encoding/json"
	"strings"

	"github.com/stile-console/stile/internal/dialect"
	"github.com/stile-console/stile/internal/dialect/jsonbody"
	"github.com/stile-console/stile/internal/sse"
)

var finishReasons = map[dialect.Stop]string{
	dialect.Finished: "STOP", dialect.Called: "STOP", dialect.ReachedLimit: "MAX_TOKENS", dialect.Filtered: "SAFETY",
}

// response is a reply, or one event of a stream.
type response struct {
	Candidates [1]candidate `json:"candidates"`
	Usage      *usage       `json:"usageMetadata,omitempty"`
	Model      string       `json:"modelVersion"`
	ID         string       `json:"responseId"`
}

type candidate struct {
	Content      content `json:"content"`
	FinishReason string  `json:"finishReason,omitempty"`
	Index        int     `json:"index"`
}

type usage struct {
	Input    int64 `json:"promptTokenCount"`
	Cached   int64 `json:"cachedContentTokenCount,omitempty"`
	Answer   int64 `json:"candidatesTokenCount"`
	Thoughts int64 `json:"thoughtsTokenCount,omitempty"`
	Total    int64 `json:"totalTokenCount"`
}

// answerWriter keeps a call until it is whole, since this API has no pieces of one.
// Envelopes go on calls, or else on the last part, since clients drop thoughts and merge texts.
type answerWriter struct {
	heading dialect.Heading
	// emit is nil for a reply that is not streamed, whose parts all stay unsent.
	emit      func(sse.Event)
	unsent    []part
	envelope  dialect.Envelope
	call      *dialect.Call
	arguments strings.Builder
	called    bool
	last      response
}

func (Dialect) NewWriter(heading dialect.Heading, emit func(sse.Event)) dialect.AnswerWriter {
	return &answerWriter{heading: heading, emit: emit}
}

func (Dialect) WriteReply(reply *dialect.Reply) json.RawMessage {
	writer := &answerWriter{heading: reply.Heading}
	reply.Replay(writer)
	return jsonbody.Encode(writer.last)
}

func (w *answerWriter) Write(delta dialect.Delta) {
	if delta.Kind == dialect.ArgumentsDelta {
		w.arguments.WriteString(delta.Text)
		return
	}
	w.endCall()
	switch delta.Kind {
	case dialect.TextDelta:
		w.unsent = append(w.unsent, textPart(delta.Text))
	case dialect.ThoughtDelta:
		w.envelope.Think(delta.Text)
		w.unsent = append(w.unsent, part{Text: &delta.Text, Thought: true})
	case dialect.SealDelta:
		w.envelope.Seal(*delta.Seal)
	case dialect.CallDelta:
		w.call = delta.Call
	}
	if w.emit != nil && len(w.unsent) > 0 {
		w.emit(sse.New("", jsonbody.Encode(w.takeUnsent())))
	}
}

func (w *answerWriter) End(stop dialect.Stop, used dialect.Usage) {
	w.endCall()
	if !w.envelope.IsEmpty() || len(w.unsent) == 0 {
		w.addLastPart()
	}
	w.last = w.takeUnsent()
	w.last.Candidates[0].FinishReason = finishReasons[stop]
	w.last.Usage = &usage{
		Input: used.Input, Cached: used.CacheRead, Answer: used.Output - used.Reasoning, Thoughts: used.Reasoning,
		Total: used.Input + used.Output,
	}
	if w.emit != nil {
		w.emit(sse.New("", jsonbody.Encode(w.last)))
	}
}

// addLastPart carries the envelope on the last text, or on an empty one as Gemini does.
func (w *answerWriter) addLastPart() {
	if last := len(w.unsent) - 1; last < 0 || w.unsent[last].Text == nil || w.unsent[last].Thought {
		w.unsent = append(w.unsent, textPart(""))
	}
	if !w.envelope.IsEmpty() {
		w.unsent[len(w.unsent)-1].Signature = w.envelope.Take()
	}
}

// endCall signs the first call even with nothing to carry. Gemini refuses an unsigned one if the conversation moves there.
func (w *answerWriter) endCall() {
	if w.call == nil {
		return
	}
	whole := callPart(w.call.ID, w.call.Tool.Name, w.arguments.String())
	if !w.called || !w.envelope.IsEmpty() {
		whole.Signature = w.envelope.Take()
	}
	w.unsent = append(w.unsent, whole)
	w.called = true
	w.call = nil
	w.arguments.Reset()
}

func (w *answerWriter) takeUnsent() response {
	said := candidate{Content: content{Role: modelRole, Parts: w.unsent}}
	w.unsent = nil
	return response{Candidates: [1]candidate{said}, Model: w.heading.Model, ID: w.heading.ID}
}
