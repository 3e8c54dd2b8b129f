package responses

import (
	"cmp"
	"strings"

	"github.com/tidwall/gjson"

	"github.com/stile-console/stile/internal/dialect"
	"github.com/stile-console/stile/internal/dialect/compat"
	"github.com/stile-console/stile/internal/dialect/jsonbody"
	"github.com/stile-console/stile/internal/dialect/openai"
	"github.com/stile-console/stile/internal/sse"
)

// paragraph stands between the parts of a summary.
const paragraph = "\n\n"

type answerReader struct {
	calls openai.Calls
	// emit puts what is not part of a call in its turn.
	emit dialect.Emit
	// open has the calls that are not done, by their place in the output.
	open map[int64]*openai.Call
	// streamed says that the open message or reasoning came in pieces, so the whole item only repeats them.
	streamed bool
	// hasItems says that the stream had output. Some gateways have it only in the last event.
	hasItems bool
	refused  bool
}

func (Dialect) NewReader(emit dialect.Emit) dialect.AnswerReader {
	reader := &answerReader{calls: openai.Calls{Emit: emit}, open: map[int64]*openai.Call{}}
	reader.emit = reader.calls.Beside
	return reader
}

func (r *answerReader) ReadReply(body []byte) { r.readResponse(jsonbody.View(body)) }

func (r *answerReader) Close() { r.calls.Close() }

func (r *answerReader) ReadEvent(event sse.Event) {
	data := jsonbody.View(event.Data)
	switch compat.TypeOf(event, data) {
	case "response.output_text.delta":
		r.stream(dialect.TextDelta, data.Get("delta").Str)
	case "response.refusal.delta":
		r.refused = true
		r.stream(dialect.TextDelta, data.Get("delta").Str)
	case "response.reasoning_summary_text.delta", "response.reasoning_text.delta":
		r.stream(dialect.ThoughtDelta, data.Get("delta").Str)
	case "response.reasoning_summary_part.added":
		if r.streamed {
			r.stream(dialect.ThoughtDelta, paragraph)
		}
	case "response.output_item.added":
		r.streamed = false
		if added := data.Get("item"); added.Get("type").Str == "function_call" {
			r.calls.Continue(r.callAt(data.Get("output_index").Int(), added), "")
		}
	case "response.function_call_arguments.delta":
		if call := r.open[data.Get("output_index").Int()]; call != nil {
			r.calls.Continue(call, data.Get("delta").Str)
		}
	case "response.output_item.done":
		r.readItem(data.Get("output_index").Int(), data.Get("item"))
	case "response.completed", "response.incomplete":
		r.readResponse(data.Get("response"))
	}
}

func (r *answerReader) stream(kind dialect.DeltaKind, text string) {
	r.streamed = r.streamed || text != ""
	r.hasItems = r.hasItems || r.streamed
	r.emit.Piece(kind, text)
}

func (r *answerReader) readResponse(response gjson.Result) {
	if !r.hasItems {
		for place, done := range response.Get("output").ForEach {
			r.readItem(place.Int(), done)
		}
	}
	switch reason := response.Get("incomplete_details.reason").Str; {
	case r.refused || reason == "content_filter":
		r.calls.Emit.Stop(dialect.Filtered)
	case response.Get("status").Str == "incomplete":
		r.calls.Emit.Stop(dialect.ReachedLimit)
	}
}

func (r *answerReader) readItem(place int64, done gjson.Result) {
	switch kind := done.Get("type").Str; {
	case kind == "message":
		r.readMessage(done)
	case kind == "reasoning":
		r.readReasoning(done)
	case kind == "function_call":
		r.endCall(place, done, done.Get("arguments").Str)
	case kind == "tool_search_call" && done.Get("execution").Str == "client":
		r.callAt(place, done).Name = searchTool.Name
		r.endCall(place, done, done.Get("arguments|@ugly").Raw)
	default:
		r.emit.Piece(dialect.LostDelta, kind)
	}
	r.streamed = false
	r.hasItems = true
}

func (r *answerReader) readMessage(done gjson.Result) {
	if r.streamed {
		return
	}
	for _, said := range done.Get("content").ForEach {
		refusal := said.Get("refusal").Str
		r.refused = r.refused || refusal != ""
		r.emit.Piece(dialect.TextDelta, said.Get("text").Str+refusal)
	}
}

// readReasoning takes the seal from the item that is done: the one that was added has only a part of it.
func (r *answerReader) readReasoning(done gjson.Result) {
	if !r.streamed {
		var texts []string
		for _, thought := range append(done.Get("summary").Array(), done.Get("content").Array()...) {
			texts = append(texts, thought.Get("text").Str)
		}
		r.emit.Piece(dialect.ThoughtDelta, strings.Join(texts, paragraph))
	}
	switch id, encrypted := done.Get("id").Str, done.Get("encrypted_content").Str; {
	case encrypted != "":
		r.emit.Seal(dialect.Seal{Form: formEncrypted, ID: id, Data: encrypted})
	case done.Get("content.0.text").Str != "":
		r.emit.Seal(dialect.Seal{Form: formText, ID: id, NeedsText: true})
	}
}

func (r *answerReader) callAt(place int64, given gjson.Result) *openai.Call {
	call := r.open[place]
	if call == nil {
		call = r.calls.New()
		r.open[place] = call
		r.hasItems = true
	}
	if call.Name == "" {
		call.ID = strings.Clone(given.Get("call_id").Str)
		call.Name = strings.Clone(given.Get("name").Str)
	}
	return call
}

func (r *answerReader) endCall(place int64, done gjson.Result, arguments string) {
	call := r.callAt(place, done)
	if !call.HasArguments() {
		r.calls.Continue(call, cmp.Or(arguments, "{}"))
	}
	delete(r.open, place)
}
