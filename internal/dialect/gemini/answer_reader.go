package gemini

import (
	"slices"
	"strings"

	"github.com/tidwall/gjson"

	"github.com/stile-console/stile/internal/dialect"
	"github.com/stile-console/stile/internal/dialect/jsonbody"
	"github.com/stile-console/stile/internal/sse"
)

var (
	filterReasons = []string{
		"SAFETY", "RECITATION", "LANGUAGE", "BLOCKLIST", "PROHIBITED_CONTENT", "SPII",
		"IMAGE_SAFETY", "IMAGE_PROHIBITED_CONTENT", "IMAGE_RECITATION",
	}
	// lostParts are output that no other API's answer can hold.
	lostParts = []string{"inlineData", "fileData", "executableCode", "codeExecutionResult"}
)

type answerReader struct {
	emit dialect.Emit
	// inText says that a text has begun. late is a signature that came within it, and waits so as not to split it.
	inText bool
	late   string
}

func (Dialect) NewReader(emit dialect.Emit) dialect.AnswerReader { return &answerReader{emit: emit} }

func (r *answerReader) ReadEvent(event sse.Event) { r.ReadReply(event.Data) }

// Close ends the text.
func (r *answerReader) Close() {
	if r.late != "" {
		r.emit.Seal(dialect.Seal{Form: formText, Data: r.late})
	}
	r.inText = false
	r.late = ""
}

func (r *answerReader) ReadReply(body []byte) {
	reply := jsonbody.View(body)
	candidate := reply.Get("candidates.0")
	for _, given := range candidate.Get("content.parts").ForEach {
		r.readPart(given)
	}
	switch reason := candidate.Get("finishReason").Str; {
	case slices.Contains(filterReasons, reason) || reply.Get("promptFeedback.blockReason").Str != "":
		r.emit.Stop(dialect.Filtered)
	case reason == "MAX_TOKENS":
		r.emit.Stop(dialect.ReachedLimit)
	case reason != "" && reason != "STOP" && reason != "FINISH_REASON_UNSPECIFIED":
		r.emit(dialect.Delta{Kind: dialect.StopDelta, Stop: dialect.Aborted, Text: reason})
	}
}

func (r *answerReader) readPart(given gjson.Result) {
	text, signature := given.Get("text").Str, given.Get("thoughtSignature").Str
	seal := func(form string) {
		if signature != "" {
			r.emit.Seal(dialect.Seal{Form: form, Data: signature, NeedsText: form == formThought})
		}
	}
	switch call := given.Get("functionCall"); {
	case call.IsObject():
		r.Close()
		seal(formCall)
		r.emit.Call(call.Get("id").Str, call.Get("name").Str)
		r.emit.Piece(dialect.ArgumentsDelta, call.Get("args|@ugly").Raw)
	case text == "":
		seal(formAlone)
		r.readLost(given)
	case given.Get("thought").Bool():
		r.emit.Piece(dialect.ThoughtDelta, text)
		seal(formThought)
	case r.inText && signature != "":
		r.late = strings.Clone(signature)
		r.emit.Piece(dialect.TextDelta, text)
	default:
		r.inText = true
		seal(formText)
		r.emit.Piece(dialect.TextDelta, text)
	}
}

func (r *answerReader) readLost(given gjson.Result) {
	for _, name := range lostParts {
		if given.Get(name).Exists() {
			r.emit.Piece(dialect.LostDelta, name)
		}
	}
}
