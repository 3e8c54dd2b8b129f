package provider

import (
	"cmp"
	"crypto/rand"
	"encoding/json"
	"fmt"
	"io"
	"net/http"
	"slices"
)

type object = map[string]any

const longestPiece = 1000

// writer sends one reply.
type writer struct {
	w       http.ResponseWriter
	request Request
	seals   *seals
	sent    int
}

func (out *writer) play(dialect dialect, answer Answer) {
	switch {
	case answer.Failure != nil:
		out.sendWhole(answer.Failure.Status, dialect.failure(*answer.Failure))
	case out.request.Stream:
		out.w.Header().Set("Content-Type", "text/event-stream")
		dialect.stream(out, answer)
	default:
		out.sendWhole(http.StatusOK, dialect.whole(out, answer))
	}
}

func (out *writer) sendWhole(status int, body object) {
	out.w.Header().Set("Content-Type", "application/json")
	out.w.WriteHeader(status)
	out.send(encode(body))
}

func (out *writer) sendData(event object) { out.send("data: " + encode(event) + "\n\n") }

func (out *writer) sendNamed(name string, event object) {
	event["type"] = name
	out.send(fmt.Sprintf("event: %s\ndata: %s\n\n", name, encode(event)))
}

func (out *writer) send(text string) {
	_, _ = io.WriteString(out.w, text) // The relay may have hung up.
	_ = http.NewResponseController(out.w).Flush()
	out.sent++
}

func (a Answer) endsEarly() bool { return a.BreaksOff || a.LateFailure != nil }

// pieces cuts a text into about three deltas, or more if it is long.
func pieces(text string) []string {
	runes := []rune(text)
	var cut []string
	for piece := range slices.Chunk(runes, min(len(runes)/3+1, longestPiece)) {
		cut = append(cut, string(piece))
	}
	return cut
}

func newID(prefix string) string { return prefix + rand.Text()[:20] }

func (c Call) idOr(prefix string) string { return cmp.Or(c.ID, newID(prefix)) }

func encode(value any) string {
	data, _ := json.Marshal(value) // These values always encode.
	return string(data)
}
