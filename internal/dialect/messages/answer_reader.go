package messages

import (
	"strings"

	"github.com/tidwall/gjson"

	"github.com/stile-console/stile/internal/dialect"
	"github.com/stile-console/stile/internal/dialect/compat"
	"github.com/stile-console/stile/internal/dialect/jsonbody"
	"github.com/stile-console/stile/internal/sse"
)

var stops = map[string]dialect.Stop{
	"tool_use": dialect.Called, "refusal": dialect.Filtered,
	"max_tokens": dialect.ReachedLimit, "model_context_window_exceeded": dialect.ReachedLimit,
}

type answerReader struct {
	emit dialect.Emit
	// open is the type of the open block. input is what a call began with, which counts unless pieces follow.
	open      string
	input     string
	signature strings.Builder
}

func (Dialect) NewReader(emit dialect.Emit) dialect.AnswerReader { return &answerReader{emit: emit} }

func (r *answerReader) ReadReply(body []byte) {
	reply := jsonbody.View(body)
	for _, given := range reply.Get("content").ForEach {
		r.begin(given)
	}
	r.emit.Stop(stops[reply.Get("stop_reason").Str])
}

func (r *answerReader) ReadEvent(event sse.Event) {
	data := jsonbody.View(event.Data)
	switch compat.TypeOf(event, data) {
	case "content_block_start":
		r.begin(data.Get("content_block"))
	case "content_block_delta":
		r.add(data.Get("delta"))
	case "content_block_stop":
		r.Close()
	case "message_delta":
		if reason := data.Get("delta.stop_reason").Str; reason != "" {
			r.emit.Stop(stops[reason])
		}
	}
}

// Close ends the open block.
func (r *answerReader) Close() {
	switch r.open {
	case formThinking:
		r.emit.Seal(dialect.Seal{Form: formThinking, Data: r.signature.String(), NeedsText: true})
	case "tool_use":
		r.emit.Piece(dialect.ArgumentsDelta, r.input)
	}
	r.open = ""
	r.signature.Reset()
}

func (r *answerReader) begin(given gjson.Result) {
	r.Close()
	r.open = strings.Clone(given.Get("type").Str)
	switch r.open {
	case "text":
		r.emit.Piece(dialect.TextDelta, given.Get("text").Str)
	case formThinking:
		r.emit.Piece(dialect.ThoughtDelta, given.Get("thinking").Str)
		r.signature.WriteString(given.Get("signature").Str)
	case formRedacted:
		r.emit.Seal(dialect.Seal{Form: formRedacted, Data: given.Get("data").Str})
	case "tool_use":
		r.emit.Call(given.Get("id").Str, given.Get("name").Str)
		r.input = strings.Clone(given.Get("input|@ugly").Raw)
	default:
		r.emit.Piece(dialect.LostDelta, r.open)
	}
}

func (r *answerReader) add(delta gjson.Result) {
	switch delta.Get("type").Str {
	case "text_delta":
		r.emit.Piece(dialect.TextDelta, delta.Get("text").Str)
	case "thinking_delta":
		r.emit.Piece(dialect.ThoughtDelta, delta.Get("thinking").Str)
	case "signature_delta":
		r.signature.WriteString(delta.Get("signature").Str)
	case "input_json_delta":
		if piece := delta.Get("partial_json").Str; piece != "" && r.open == "tool_use" {
			r.input = ""
			r.emit.Piece(dialect.ArgumentsDelta, piece)
		}
	}
}
