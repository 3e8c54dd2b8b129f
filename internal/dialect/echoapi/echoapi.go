// Package echoapi speaks the OpenAI, Anthropic and Gemini APIs, and answers each prompt with its own text.
// A word is a token. Offered tools, it calls the first one with the prompt as the argument "text".
package echoapi

import (
	"encoding/json"
	"io"
	"net/http"
	"strings"
	"time"

	"github.com/tidwall/gjson"

	"github.com/stile-console/stile/internal/dialect/formbody"
	"github.com/stile-console/stile/internal/secret"
	"github.com/stile-console/stile/internal/sse"
)

const (
	// maxWords bounds an answer.
	maxWords = 2000
	// created stands for every timestamp.
	created = 1_700_000_000
)

// Models names what the upstream lists. It answers to any name.
func Models() []string { return []string{"echo", "echo-mini", "echo-embedding"} }

type object = map[string]any

// Upstream is the echo upstream.
type Upstream struct {
	// Pace is the pause after each event of a stream.
	Pace time.Duration
}

// exchange is one request and its answer.
type exchange struct {
	w       http.ResponseWriter
	r       *http.Request
	pace    time.Duration
	body    gjson.Result
	id      string
	model   string
	streams bool
	input   int
	// pieces make up the answer: words, or the arguments of tool.
	pieces []string
	tool   string
	// numbered counts the events sent, for an API that numbers them.
	numbered int
	// recording is the file of a form.
	recording []byte
}

func (u Upstream) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	data, _ := io.ReadAll(r.Body) // A body that broke off is answered as far as it came.
	x := &exchange{w: w, r: r, pace: u.Pace, body: gjson.ParseBytes(data), id: secret.Token()[:20]}
	if _, path, isGemini := strings.Cut(r.URL.Path, "/v1beta/"); isGemini {
		x.gemini(path)
		return
	}
	x.readForm(data)
	x.read()
	_, path, _ := strings.Cut(r.URL.Path, "/v1/")
	switch path {
	case "chat/completions":
		x.chat()
	case "responses":
		x.responses()
	case "responses/compact":
		x.compact()
	case "embeddings":
		x.embeddings()
	case "images/generations":
		x.images("image_generation")
	case "images/edits":
		x.images("image_edit")
	case "audio/speech":
		x.speech()
	case "audio/transcriptions":
		x.transcription()
	case "moderations":
		x.moderations()
	case "rerank":
		x.rerank()
	case "messages":
		x.messages()
	case "messages/count_tokens":
		x.reply(object{"input_tokens": x.input})
	case "models":
		var models []object
		for _, model := range Models() {
			models = append(models, object{"id": model, "object": "model", "type": "model", "created": created})
		}
		x.reply(object{"object": "list", "data": models})
	default:
		http.NotFound(w, r)
	}
}

// readForm lets a form's fields be read as a JSON body's are.
func (x *exchange) readForm(data []byte) {
	contentType := x.r.Header.Get("Content-Type")
	if !formbody.IsForm(contentType) {
		return
	}
	form, err := formbody.Parse(contentType, data)
	if err != nil {
		return
	}
	x.body = gjson.ParseBytes(form.Summary())
	if files := (&formbody.Fields{Form: form}).Files("file"); len(files) > 0 {
		x.recording = files[0]
	}
}

func (x *exchange) read() {
	x.model, x.streams = x.body.Get("model").Str, x.body.Get("stream").Bool()
	var last string
	for _, message := range append(x.body.Get("messages").Array(), x.body.Get("input").Array()...) {
		last = textOf(message)
		x.input += len(strings.Fields(last))
	}
	x.compose(last, x.body.Get("tools.0.name").Str+x.body.Get("tools.0.function.name").Str)
}

// compose makes the answer to a prompt. The tool may be empty.
func (x *exchange) compose(prompt, tool string) {
	x.tool = tool
	x.pieces = strings.SplitAfterN(prompt, " ", maxWords+1)
	x.pieces = x.pieces[:min(len(x.pieces), maxWords)]
	if tool != "" {
		arguments, _ := json.Marshal(object{"text": x.answer()}) // Text always encodes.
		x.pieces = strings.SplitAfter(string(arguments), " ")
	}
}

func textOf(message gjson.Result) string {
	content := message.Get("content")
	if !content.IsArray() {
		return message.Str + content.Str
	}
	var text strings.Builder
	for _, part := range content.Array() {
		text.WriteString(part.Get("text").Str)
	}
	return text.String()
}

func (x *exchange) answer() string { return strings.Join(x.pieces, "") }

func (x *exchange) reply(value object) {
	x.w.Header().Set("Content-Type", "application/json")
	_ = json.NewEncoder(x.w).Encode(value) // The client may have gone.
}

// send streams a value. A name is also its type.
func (x *exchange) send(name string, value object) {
	if name != "" {
		value["type"] = name
	}
	data, _ := json.Marshal(value) // These values always encode.
	x.write(sse.New(name, data))
	select {
	case <-time.After(x.pace):
	case <-x.r.Context().Done():
	}
}

func (x *exchange) write(event sse.Event) {
	x.w.Header().Set("Content-Type", "text/event-stream")
	if _, err := x.w.Write(event.Raw); err == nil {
		_ = http.NewResponseController(x.w).Flush() // The in-process writer needs no flush.
	}
}
