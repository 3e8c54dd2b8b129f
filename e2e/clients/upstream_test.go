//go:build clients

package clients

import (
	"encoding/json"
	"io"
	"net/http"
	"slices"
	"strings"
	"sync"

	"github.com/tidwall/gjson"

	"github.com/stile-console/stile/internal/secret"
	"github.com/stile-console/stile/internal/sse"
)

const (
	upstreamKey = "upstream-key"
	noteFile    = "note.txt"
	// readTask is the prompt that the upstream answers by having the agent read the note.
	readTask     = "What does " + noteFile + " say?"
	readCommand  = "cat " + noteFile
	outputTokens = 40
)

// These prompts make the upstream misbehave.
const (
	// breakTask gets a stream that stops after its first words.
	breakTask = "Say a few words and fall silent."
	// rambleTask gets a stream that would cost several dollars.
	rambleTask   = "Talk for as long as you can."
	ramblePieces = 1000
)

var ramblePiece = strings.Repeat("and so on ", 100)

type object = map[string]any

// upstream plays a model that calls one tool, and answers in text once the note has come back as its result.
type upstream struct {
	models []string
	// note is in no prompt, so only a tool that really ran can bring it back.
	note string

	mutex    sync.Mutex
	answered []usage
	refused  []string
}

type usage struct{ input, output int64 }

// refusal is a failing reply. Its kind is what both APIs call the type of an error.
type refusal struct {
	status        int
	kind, message string
}

func invalid(message string) *refusal {
	return &refusal{http.StatusBadRequest, "invalid_request_error", message}
}

// exchange is one call that has the right key and a known model.
type exchange struct {
	w      http.ResponseWriter
	header http.Header
	body   gjson.Result
	id     string
	usage  usage
	sent   int
}

func newUpstream(models []string) *upstream {
	return &upstream{models: models, note: secret.Token()}
}

// finalAnswer ends a task that went well.
func (u *upstream) finalAnswer() string { return "The note says " + u.note }

func (u *upstream) routes() http.Handler {
	mux := http.NewServeMux()
	mux.Handle("POST /v1/messages", u.endpoint("X-Api-Key", upstreamKey, u.messages))
	mux.Handle("POST /v1/responses", u.endpoint("Authorization", "Bearer "+upstreamKey, u.responses))
	mux.HandleFunc("/", func(w http.ResponseWriter, r *http.Request) {
		u.refuse(w, &refusal{http.StatusNotFound, "not_found_error", "no route " + r.URL.Path})
	})
	return mux
}

func (u *upstream) endpoint(keyHeader, key string, answer func(*exchange) *refusal) http.HandlerFunc {
	return func(w http.ResponseWriter, r *http.Request) {
		data, err := io.ReadAll(r.Body)
		x := &exchange{w: w, header: r.Header, body: gjson.ParseBytes(data), id: secret.Token()[:20]}
		x.usage = usage{input: int64(len(data) / 4), output: outputTokens}
		model := x.body.Get("model").Str

		var refused *refusal
		switch {
		case r.Header.Get(keyHeader) != key:
			refused = &refusal{http.StatusUnauthorized, "authentication_error", "wrong key"}
		case err != nil || !gjson.ValidBytes(data):
			refused = invalid("the body is not JSON")
		case !slices.Contains(u.models, model):
			refused = &refusal{http.StatusNotFound, "not_found_error", "model: " + model}
		case !x.body.Get("stream").Bool():
			refused = invalid("this upstream only streams")
		default:
			refused = answer(x)
		}
		if refused != nil {
			u.refuse(w, refused)
		}
	}
}

func (u *upstream) refuse(w http.ResponseWriter, refused *refusal) {
	u.mutex.Lock()
	defer u.mutex.Unlock()
	u.refused = append(u.refused, refused.message)
	w.Header().Set("Content-Type", "application/json")
	w.WriteHeader(refused.status)
	body := object{"type": "error", "error": object{"type": refused.kind, "message": refused.message}}
	_ = json.NewEncoder(w).Encode(body) // The test learns of the refusal from the list.
}

// accept notes a call before its stream begins, so the list is whole by the time an agent ends.
func (u *upstream) accept(x *exchange) {
	u.mutex.Lock()
	defer u.mutex.Unlock()
	u.answered = append(u.answered, x.usage)
	x.w.Header().Set("Content-Type", "text/event-stream")
}

func (u *upstream) answers() []usage {
	u.mutex.Lock()
	defer u.mutex.Unlock()
	return slices.Clone(u.answered)
}

func (u *upstream) refusals() []string {
	u.mutex.Lock()
	defer u.mutex.Unlock()
	return slices.Clone(u.refused)
}

func (x *exchange) send(name string, event object) {
	event["type"] = name
	_, _ = x.w.Write(sse.New(name, []byte(encode(event))).Raw) // The relay may have hung up.
	_ = http.NewResponseController(x.w).Flush()
	x.sent++
}

func encode(value object) string {
	data, _ := json.Marshal(value) // These values always encode.
	return string(data)
}
