package chat

import (
	"strings"

	"github.com/tidwall/gjson"

	"github.com/stile-console/stile/internal/dialect"
	"github.com/stile-console/stile/internal/dialect/jsonbody"
	"github.com/stile-console/stile/internal/dialect/openai"
	"github.com/stile-console/stile/internal/sse"
)

var stops = map[string]dialect.Stop{
	"tool_calls": dialect.Called, "function_call": dialect.Called,
	"length": dialect.ReachedLimit, "model_length": dialect.ReachedLimit,
	"model_context_window_exceeded": dialect.ReachedLimit,
	"content_filter":                dialect.Filtered, "sensitive": dialect.Filtered,
	"insufficient_system_resource": dialect.Aborted, "network_error": dialect.Aborted, "error": dialect.Aborted,
}

type answerReader struct {
	calls openai.Calls
	// emit puts what is not part of a call in its turn.
	emit dialect.Emit
	// byIndex has the latest call at each index.
	byIndex   map[int64]*openai.Call
	lastIndex int64
	// thoughtForm is the field of the open thought, and details what came with it.
	thoughtForm string
	details     details
	refused     bool
}

func (Dialect) NewReader(emit dialect.Emit) dialect.AnswerReader {
	reader := &answerReader{calls: openai.Calls{Emit: emit}, byIndex: map[int64]*openai.Call{}}
	reader.emit = reader.calls.Beside
	return reader
}

func (r *answerReader) ReadEvent(event sse.Event) { r.read(event.Data, "delta") }

func (r *answerReader) ReadReply(body []byte) { r.read(body, "message") }

func (r *answerReader) Close() {
	r.calls.Close()
	r.endThought()
	if r.refused {
		r.emit.Stop(dialect.Filtered)
	}
}

func (r *answerReader) read(data []byte, member string) {
	for name, value := range jsonbody.View(data).Get("choices.0").ForEach {
		switch {
		case name.Str == member:
			r.readMessage(value, member == "message")
		case name.Str == "finish_reason" && value.Str != "":
			r.calls.Emit(dialect.Delta{Kind: dialect.StopDelta, Stop: stops[value.Str], Text: value.Str})
		}
	}
}

// readMessage takes the members in the order of their meaning, whichever order they came in.
func (r *answerReader) readMessage(message gjson.Result, isWhole bool) {
	var said, calls gjson.Result
	var thought, form, refusal string
	for name, value := range message.ForEach {
		switch name.Str {
		case "content":
			said = value
		case "refusal":
			refusal = value.Str
		case "tool_calls":
			calls = value
		case formContent, formReasoning:
			// Gateways repeat one text under both names.
			if value.Str != "" && form != formContent {
				thought, form = value.Str, name.Str
			}
		case formDetails:
			r.details.add(value)
		case "audio", "images":
			if value.Type == gjson.JSON && value.Raw != "[]" {
				r.emit.Piece(dialect.LostDelta, name.Str)
			}
		}
	}
	r.think(thought, form)
	r.readContent(said)
	r.say(refusal)
	r.refused = r.refused || refusal != ""
	for _, piece := range calls.Array() {
		r.readCall(piece, isWhole)
	}
}

// readContent also takes the list in which Mistral has its reasoning.
func (r *answerReader) readContent(said gjson.Result) {
	if !said.IsArray() {
		r.say(said.Str)
		return
	}
	for _, part := range said.ForEach {
		for _, thought := range part.Get("thinking.#.text").Array() {
			r.emit.Piece(dialect.ThoughtDelta, thought.Str)
		}
		r.say(part.Get("text").Str)
	}
}

func (r *answerReader) say(text string) {
	if text != "" {
		r.endThought()
		r.emit.Piece(dialect.TextDelta, text)
	}
}

func (r *answerReader) think(text, form string) {
	if text == "" {
		return
	}
	if r.thoughtForm == "" {
		r.thoughtForm = strings.Clone(form)
	}
	r.emit.Piece(dialect.ThoughtDelta, text)
}

func (r *answerReader) endThought() {
	switch {
	case len(r.details) > 0:
		r.emit.Seal(dialect.Seal{Form: formDetails, Data: r.details.String()})
	case r.thoughtForm != "":
		r.emit.Seal(dialect.Seal{Form: r.thoughtForm, NeedsText: true})
	}
	r.details = nil
	r.thoughtForm = ""
}

func (r *answerReader) readCall(piece gjson.Result, isWhole bool) {
	id, name := piece.Get("id").Str, piece.Get("function.name").Str
	if index := piece.Get("index"); index.Type == gjson.Number {
		r.lastIndex = index.Int()
	}
	call := r.byIndex[r.lastIndex]
	if call == nil || isWhole || beginsAnother(call, id, name) {
		r.endThought()
		call = r.calls.New()
		r.byIndex[r.lastIndex] = call
	}
	if call.ID == "" {
		call.ID = strings.Clone(id)
	}
	if call.Name == "" {
		call.Name = strings.Clone(name)
	}
	if extra := piece.Get(formSignature); extra.IsObject() {
		call.Seal = dialect.Seal{Form: formSignature, Data: strings.Clone(extra.Raw)}
	}
	arguments := piece.Get("function.arguments")
	if arguments.IsObject() {
		arguments.Str = arguments.Raw
	}
	r.calls.Continue(call, arguments.Str)
}

// beginsAnother is for servers that give all calls one index, or none. Some of those give no ids either.
func beginsAnother(open *openai.Call, id, name string) bool {
	switch {
	case name == "" || open.Name == "":
		return false
	case id != "" && open.ID != "":
		return id != open.ID
	default:
		return open.IsWhole() || name != open.Name
	}
}
