package responses

import (
	"encoding/json"
	"strconv"
	"strings"

	"github.com/stile-console/stile/internal/dialect"
	"github.com/stile-console/stile/internal/dialect/jsonbody"
	"github.com/stile-console/stile/internal/sse"
)

// idPrefixes are checked by OpenAI when a conversation moves there.
var idPrefixes = map[string]string{
	"message": "msg_", "reasoning": "rs_", "function_call": "fc_", "custom_tool_call": "ctc_", "tool_search_call": "tsc_",
}

// streamEvent has its number near the start, where the client's stream looks for it.
type streamEvent struct {
	Type         string            `json:"type"`
	Number       int               `json:"sequence_number"`
	Response     *response         `json:"response,omitempty"`
	ItemID       string            `json:"item_id,omitempty"`
	OutputIndex  *int              `json:"output_index,omitempty"`
	ContentIndex *int              `json:"content_index,omitempty"`
	SummaryIndex *int              `json:"summary_index,omitempty"`
	Item         *item             `json:"item,omitempty"`
	Part         *part             `json:"part,omitempty"`
	Delta        *string           `json:"delta,omitempty"`
	Text         *string           `json:"text,omitempty"`
	Name         string            `json:"name,omitempty"`
	Arguments    *string           `json:"arguments,omitempty"`
	Input        *string           `json:"input,omitempty"`
	Logprobs     []json.RawMessage `json:"logprobs,omitzero"`
}

// answerWriter keeps all of the output, since this API repeats it at the end of each item and of the stream.
type answerWriter struct {
	heading dialect.Heading
	// emit is nil for a reply that is not streamed.
	emit     func(sse.Event)
	number   int
	response *response
	// open is nil between items. text is what it has so far, and call is set if it is one.
	open *item
	text strings.Builder
	call *dialect.Call
}

func (Dialect) NewWriter(heading dialect.Heading, emit func(sse.Event)) dialect.AnswerWriter {
	return &answerWriter{heading: heading, emit: emit}
}

func (Dialect) WriteReply(reply *dialect.Reply) json.RawMessage {
	writer := &answerWriter{heading: reply.Heading}
	reply.Replay(writer)
	return jsonbody.Encode(writer.response)
}

func (w *answerWriter) Write(delta dialect.Delta) {
	switch delta.Kind {
	case dialect.TextDelta:
		w.addText(delta.Text)
	case dialect.ThoughtDelta:
		w.addThought(delta.Text)
	case dialect.SealDelta:
		w.continueReasoning()
		w.open.Encrypted = dialect.Wrap(delta.Seal.WithText(w.text.String()))
		w.endItem("completed")
	case dialect.CallDelta:
		w.beginItem(callItem(delta.Call))
		w.call = delta.Call
	case dialect.ArgumentsDelta:
		w.addArguments(delta.Text)
	}
}

func (w *answerWriter) End(stop dialect.Stop, used dialect.Usage) {
	w.begin()
	w.response.end(stop, used)
	w.endItem(w.response.Status)
	w.send(streamEvent{Type: "response." + w.response.Status, Response: w.response})
}

func (w *answerWriter) begin() {
	if w.response != nil {
		return
	}
	w.response = newResponse(w.heading)
	w.send(streamEvent{Type: "response.created", Response: w.response})
	w.send(streamEvent{Type: "response.in_progress", Response: w.response})
}

func (w *answerWriter) beginItem(empty item) {
	w.begin()
	w.endItem("completed")
	place := len(w.response.Output)
	empty.ID = idPrefixes[empty.Type] + w.heading.ID + strconv.Itoa(place)
	if empty.Type != "reasoning" {
		empty.Status = "in_progress"
	}
	w.open = &empty
	w.send(streamEvent{Type: "response.output_item.added", OutputIndex: &place, Item: w.open})
}

func (w *answerWriter) endItem(status string) {
	if w.open == nil {
		return
	}
	switch {
	case w.call != nil:
		w.endCall()
	case w.open.Type == "message":
		w.endText()
	default:
		w.endThought()
	}
	if w.open.Type != "reasoning" {
		w.open.Status = status
	}
	w.send(streamEvent{Type: "response.output_item.done", OutputIndex: new(len(w.response.Output)), Item: w.open})
	w.response.Output = append(w.response.Output, *w.open)
	w.open = nil
	w.call = nil
	w.text.Reset()
}

// sendOfItem sends an event that is about the open item.
func (w *answerWriter) sendOfItem(event streamEvent) {
	event.ItemID = w.open.ID
	event.OutputIndex = new(len(w.response.Output))
	w.send(event)
}

func (w *answerWriter) send(event streamEvent) {
	if w.emit == nil {
		return
	}
	event.Number = w.number
	w.number++
	w.emit(sse.New(event.Type, jsonbody.Encode(event)))
}
