package messages

import (
	"github.com/stile-console/stile/internal/dialect"
	"github.com/stile-console/stile/internal/dialect/jsonbody"
	"github.com/stile-console/stile/internal/sse"
)

type streamEvent struct {
	Type    string        `json:"type"`
	Message *wholeMessage `json:"message,omitempty"`
	Index   *int          `json:"index,omitempty"`
	Block   *block        `json:"content_block,omitempty"`
	Delta   blockDelta    `json:"delta,omitzero"`
}

type blockDelta struct {
	Type      string `json:"type"`
	Text      string `json:"text,omitempty"`
	Thinking  string `json:"thinking,omitempty"`
	Signature string `json:"signature,omitempty"`
	JSON      string `json:"partial_json,omitempty"`
}

type endingEvent struct {
	Type  string `json:"type"`
	Delta ending `json:"delta"`
	Usage usage  `json:"usage"`
}

type answerWriter struct {
	heading dialect.Heading
	emit    func(sse.Event)
	began   bool
	// index is that of the open block, or of the next. open is its type.
	index int
	open  string
	// piece is the event of the open block's deltas.
	piece *dialect.Template
}

func (Dialect) NewWriter(heading dialect.Heading, emit func(sse.Event)) dialect.AnswerWriter {
	return &answerWriter{heading: heading, emit: emit}
}

func (w *answerWriter) Write(delta dialect.Delta) {
	switch delta.Kind {
	case dialect.TextDelta:
		w.continueText()
	case dialect.ThoughtDelta:
		w.continueThinking()
	case dialect.SealDelta:
		w.continueThinking()
		w.emit(w.deltaEvent(blockDelta{Type: "signature_delta", Signature: dialect.Wrap(*delta.Seal)}))
		w.endBlock()
	case dialect.CallDelta:
		w.beginBlock(callBlock(delta.Call), blockDelta{Type: "input_json_delta", JSON: dialect.Placeholder})
	}
	if delta.Text != "" {
		w.emit(w.piece.Fill(delta.Text))
	}
}

func (w *answerWriter) End(stop dialect.Stop, used dialect.Usage) {
	w.begin()
	w.endBlock()
	event := endingEvent{Type: "message_delta", Delta: ending{StopReason: new(stopReasons[stop])}, Usage: usageOf(used)}
	w.emit(sse.New(event.Type, jsonbody.Encode(event)))
	w.emit(messageStop)
}

func (w *answerWriter) begin() {
	if !w.began {
		w.began = true
		w.send(streamEvent{Type: "message_start", Message: newMessage(w.heading)})
	}
}

func (w *answerWriter) continueText() {
	if w.open != "text" {
		w.beginBlock(textBlock(""), blockDelta{Type: "text_delta", Text: dialect.Placeholder})
	}
}

func (w *answerWriter) continueThinking() {
	if w.open != "thinking" {
		w.beginBlock(thinkingBlock("", ""), blockDelta{Type: "thinking_delta", Thinking: dialect.Placeholder})
	}
}

func (w *answerWriter) beginBlock(empty block, piece blockDelta) {
	w.begin()
	w.endBlock()
	w.open = empty.Type
	w.piece = dialect.NewTemplate(w.deltaEvent(piece))
	w.send(streamEvent{Type: "content_block_start", Index: &w.index, Block: &empty})
}

func (w *answerWriter) endBlock() {
	if w.open == "" {
		return
	}
	w.send(streamEvent{Type: "content_block_stop", Index: &w.index})
	w.open = ""
	w.index++
}

func (w *answerWriter) deltaEvent(delta blockDelta) sse.Event {
	event := streamEvent{Type: "content_block_delta", Index: &w.index, Delta: delta}
	return sse.New(event.Type, jsonbody.Encode(event))
}

func (w *answerWriter) send(event streamEvent) { w.emit(sse.New(event.Type, jsonbody.Encode(event))) }
