package translate_test

import (
	"bytes"
	"io"
	"runtime"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/stile-console/stile/internal/dialect"
	"github.com/stile-console/stile/internal/dialect/jsonbody"
	"github.com/stile-console/stile/internal/sse"
)

func drawReply(t *rapid.T) *dialect.Reply {
	reply := &dialect.Reply{}
	if rapid.Bool().Draw(t, "thinks") {
		thought := dialect.Part{Kind: dialect.ThoughtPart, Text: anyText.Draw(t, "thought"), Seal: &dialect.Seal{}}
		reply.Parts = append(reply.Parts, thought)
	}
	reply.Parts = append(reply.Parts, dialect.Text(anyText.Draw(t, "text")))
	reply.Stop = rapid.SampledFrom([]dialect.Stop{dialect.Finished, dialect.ReachedLimit, dialect.Filtered}).Draw(t, "stop")
	for i := range rapid.IntRange(0, 3).Draw(t, "calls") {
		arguments := string(jsonbody.Encode(map[string]string{"path": "}" + anyText.Draw(t, "argument")}))
		call := &dialect.Call{ID: "call_" + strings.Repeat("1", i+1), Tool: dialect.ToolName{Name: "read"}, Arguments: arguments}
		reply.Parts = append(reply.Parts, dialect.Part{Kind: dialect.CallPart, Call: call})
		reply.Stop = dialect.Called
	}
	return reply
}

// cutter writes each text in pieces of any lengths.
type cutter struct {
	dialect.AnswerWriter
	t *rapid.T
}

func (c cutter) Write(delta dialect.Delta) {
	letters := []rune(delta.Text)
	if len(letters) == 0 {
		c.AnswerWriter.Write(delta)
	}
	for len(letters) > 0 {
		length := rapid.IntRange(1, len(letters)).Draw(c.t, "piece")
		delta.Text, letters = string(letters[:length]), letters[length:]
		c.AnswerWriter.Write(delta)
	}
}

// trickle gives bytes in reads of any lengths.
type trickle struct {
	io.Reader
	t *rapid.T
}

func (r trickle) Read(into []byte) (int, error) {
	return r.Reader.Read(into[:rapid.IntRange(1, min(len(into), 400)).Draw(r.t, "read")])
}

func TestStreamCutIntoAnyPiecesGivesTheSameResult(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		upstream, client, original := anyAPI.Draw(t, "upstream"), anyAPI.Draw(t, "client"), drawReply(t)
		var stream bytes.Buffer
		original.Replay(cutter{upstream.NewWriter(dialect.Heading{}, func(event sse.Event) { stream.Write(event.Raw) }), t})

		var sent []string
		answer := upstream.newAnswer(t, client.NewWriter(dialect.Heading{}, func(event sse.Event) {
			sent = append(sent, string(event.Data))
		}))
		events := sse.NewReader(trickle{&stream, t}, 1<<20)
		for event, err := events.Next(); err == nil; event, err = events.Next() {
			answer.ReadEvent(event)
			// The relay uses an event's bytes again.
			clear(event.Raw)
		}
		answer.Close()
		answer.End(dialect.Usage{})
		requireSameAnswer(t, original, client.gather(t, sent...))
		requireSameAnswer(t, original, client.readWhole(t, upstream.readWhole(t, original)))
	})
}

// readWhole writes a reply in this API without a stream, and reads it back.
func (a api) readWhole(t require.TestingT, reply *dialect.Reply) *dialect.Reply {
	read := &dialect.Reply{}
	answer := a.newAnswer(t, read)
	answer.ReadReply(a.WriteReply(reply))
	answer.Close()
	answer.End(dialect.Usage{})
	return read
}

// requireSameAnswer passes over thoughts without text, as which an envelope comes back.
func requireSameAnswer(t require.TestingT, want, got *dialect.Reply) {
	var lines []string
	for _, line := range said(got) {
		if line != "thought" {
			lines = append(lines, line)
		}
	}
	require.Equal(t, said(want), lines)
	require.Equal(t, want.Stop, got.Stop)
}

func liveBytes() int64 {
	runtime.GC()
	var stats runtime.MemStats
	runtime.ReadMemStats(&stats)
	return int64(stats.HeapAlloc)
}

// The Responses API repeats all output at its end, so its clients are the exception.
func TestStreamKeepsNoTextThatHasPassed(t *testing.T) {
	piece := dialect.Delta{Kind: dialect.TextDelta, Text: strings.Repeat("word ", 800)}
	for _, upstream := range allAPIs {
		var events []sse.Event
		upstream.NewWriter(dialect.Heading{}, func(event sse.Event) { events = append(events, event) }).Write(piece)
		for _, client := range []api{chatAPI, messagesAPI, geminiAPI} {
			passed := 0
			answer := upstream.newAnswer(t, client.NewWriter(dialect.Heading{}, func(event sse.Event) { passed += len(event.Raw) }))
			before := liveBytes()
			for range 250 {
				answer.ReadEvent(events[len(events)-1])
			}
			assert.Greater(t, passed, 1_000_000)
			assert.Less(t, liveBytes()-before, int64(200_000), "%s to %s", upstream, client)
			answer.Close()
		}
	}
}
