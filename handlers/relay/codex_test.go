package relay_test

import (
	"fmt"
	"net/http"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/require"
	"github.com/tidwall/gjson"

	"github.com/stile-console/stile/internal/money"
	"github.com/stile-console/stile/models/channel"
)

var responseCreated = named("response.created", `,"sequence_number":0,"response":{"id":"resp_1"}`)

// eventsOf gives the data of a stream's events, and checks that they are numbered from 0.
func eventsOf(t *testing.T, stream string) []gjson.Result {
	t.Helper()
	var events []gjson.Result
	for line := range strings.Lines(stream) {
		if json, isData := strings.CutPrefix(line, "data: "); isData {
			require.Equal(t, fmt.Sprint(len(events)), gjson.Get(json, "sequence_number").Raw, json)
			events = append(events, gjson.Parse(json))
		}
	}
	return events
}

func TestAFullWindowTellsCodexWhenItResets(t *testing.T) {
	r := newRig(t)
	r.serve(responsesPath, replies(200, `{"usage":{"input_tokens":10,"output_tokens":2}}`))
	limits["plan"](r, 60)
	r.post(responsesPath, plain).Is(200)
	full := r.post(responsesPath, streamed).Is(429)
	require.Equal(t, "usage_limit_reached", full.JSON("error.type").Str)
	require.Equal(t, r.Clock.Now().Add(5*time.Hour).Unix(), full.JSON("error.resets_at").Int())
	require.Equal(t, "false", full.Header.Get("X-Should-Retry"))
	require.Equal(t, "rate_limit_error", r.post(chatPath, plain).Is(429).JSON("error.type").Str)
}

func TestABrokenResponsesStreamEndsInOneResponseFailed(t *testing.T) {
	text := named("response.output_text.delta", `,"sequence_number":1,"delta":"twelve bytes"`)
	bareError := named("error", `,"sequence_number":2,"code":"server_error","message":"It fell over."`)
	failedWithUsage := named("response.failed",
		`,"sequence_number":3,"response":{"id":"resp_1","error":{"message":"It fell over."},"usage":{"input_tokens":10,"output_tokens":2}}`)
	for ending, row := range map[string]struct {
		message string
		cost    money.Micros
	}{
		"":                          {"The upstream's stream broke off before its end.", 66},
		bareError:                   {"It fell over.", 66},
		bareError + failedWithUsage: {"It fell over.", 60},
	} {
		r := newRig(t)
		r.serve(responsesPath, streams(responseCreated, text, ending))
		events := eventsOf(t, r.post(responsesPath, streamed).Is(200).Body)
		require.Len(t, events, 4)
		require.Equal(t, []string{"error", "response.failed"}, []string{events[2].Get("type").Str, events[3].Get("type").Str})
		require.Equal(t, "resp_1", events[3].Get("response.id").Str)
		require.Equal(t, row.message, events[3].Get("response.error.message").Str)
		require.Equal(t, row.cost, r.only().Charge)
	}
}

func TestTheEchoUpstreamNumbersItsEventsAndCompacts(t *testing.T) {
	r := newRig(t)
	r.Channels.AlwaysOfferEcho()
	r.edit(r.serve(responsesPath, nil), channel.Input{BaseURL: new(channel.EchoURL)})
	require.Len(t, eventsOf(t, r.post(responsesPath, `{"model":"m","stream":true,"input":"Hi"}`).Is(200).Body), 5)
	require.Equal(t, "compaction", r.post(responsesPath+"/compact", `{"model":"m","input":"Hi"}`).Is(200).JSON("output.0.type").Str)
	require.Equal(t, money.Micros(18), r.events()[0].Charge)
}

func TestCodexsHeadersPassBothWays(t *testing.T) {
	sent := []string{"Thread-Id", "Session-Id", "X-Client-Request-Id", "X-Codex-Turn-State", "X-Openai-Internal-Codex-Responses-Lite"}
	withState := func(state string, answer http.HandlerFunc) http.HandlerFunc {
		return func(w http.ResponseWriter, request *http.Request) {
			w.Header().Set("X-Codex-Turn-State", state)
			w.Header().Set("X-Codex-Primary-Used-Percent", "80")
			answer(w, request)
		}
	}
	for path, answer := range map[string]http.HandlerFunc{
		responsesPath:              streams(responseText, named("response.completed", "")),
		responsesPath + "/compact": replies(200, `{"output":[]}`),
	} {
		r := newRig(t)
		r.serve(path, withState("of the failed one", streams(responseCreated)))
		u := r.serve(path, withState("of the second", answer))
		client := r.client
		for _, name := range sent {
			client = client.With(name, "its "+name)
		}
		reply := client.JSON(http.MethodPost, path, streamed).Is(200)
		require.Equal(t, []string{"of the second"}, reply.Header.Values("X-Codex-Turn-State"))
		require.Empty(t, reply.Header.Get("X-Codex-Primary-Used-Percent"), "root's own quota is private")
		request, _ := u.last()
		require.Equal(t, path, request.URL.Path)
		for _, name := range sent {
			require.Equal(t, "its "+name, request.Header.Get(name))
		}
	}
}

func firstTurn(thread int) string {
	return fmt.Sprintf(`{"model":"m","prompt_cache_key":"%d","include":["reasoning.encrypted_content"]}`, thread)
}

func laterTurn(thread int) string {
	return fmt.Sprintf(`{"model":"m","prompt_cache_key":"%d","input":[{"type":"reasoning","encrypted_content":"x"}]}`, thread)
}

// turns makes one call in each of some threads, and gives the keys that served them.
func (r *rig) turns(u *upstream, bodyOf func(thread int) string) []string {
	var keys []string
	for thread := range 12 {
		r.post(responsesPath, bodyOf(thread)).Is(200)
		request, _ := u.last()
		keys = append(keys, keyOf(request))
	}
	return keys
}

func TestAThreadWithEncryptedReasoningReachesItsKeyAfterARestart(t *testing.T) {
	eachRig(t, func(t *testing.T, r *rig) {
		busy, served := replies(429, ""), replies(200, `{"output":[]}`)
		u := r.serve(responsesPath, inTurn(busy, busy, served))
		r.edit(u, channel.Input{Keys: numberedKeys(5)})
		made := r.turns(u, firstTurn)
		require.Greater(t, len(slices.Compact(slices.Sorted(slices.Values(made)))), 1, "threads are spread")

		r.edit(u, channel.Input{Keys: numberedKeys(20)})
		r.edit(r.serve(responsesPath, served), channel.Input{Promotion: new(true)})
		r.Clock.Advance(29 * 24 * time.Hour)
		require.Equal(t, made, r.replica().turns(u, laterTurn))
	})
}

func TestAThreadWithEncryptedReasoningStaysWithAKeyThatRests(t *testing.T) {
	r := newRig(t)
	served := replies(200, `{"output":[]}`)
	foreign := replies(400, `{"error":{"code":"invalid_encrypted_content"}}`)
	u := r.serve(responsesPath, inTurn(served, replies(500, ""), foreign, served, replies(401, ""), foreign))
	r.edit(u, channel.Input{Keys: numberedKeys(2)})
	r.post(responsesPath, firstTurn(1)).Is(200)
	require.Equal(t, "1", r.post(responsesPath, laterTurn(1)).Is(503).Header.Get("Retry-After"))
	r.post(responsesPath, laterTurn(1)).Is(200)
	keys := u.keysUsed()
	require.Equal(t, []string{keys[0], keys[0]}, []string{keys[1], keys[3]})
	require.Contains(t, r.post(responsesPath, laterTurn(1)).Is(400).Body, "invalid_encrypted", "its key is gone for good")
}

func TestASessionFindsItsKeyByAHashAndOnlyExceptionsAreStored(t *testing.T) {
	eachRig(t, func(t *testing.T, r *rig) {
		u := r.serve(responsesPath, inTurn(replies(429, "", "Retry-After", "1"), replies(200, `{"output":[]}`)))
		r.edit(u, channel.Input{Keys: numberedKeys(5)})
		plainTurn := func(thread int) string { return fmt.Sprintf(`{"model":"m","prompt_cache_key":"%d"}`, thread) }
		stored := func() (count int64) {
			require.NoError(t, r.DB.Read(t.Context()).Table("channel_sessions").Count(&count).Error)
			return count
		}
		r.post(responsesPath, plainTurn(0)).Is(200)
		r.Clock.Advance(time.Second)
		first := r.turns(u, plainTurn)
		require.Equal(t, first, r.replica().turns(u, plainTurn))
		require.EqualValues(t, 1, stored())
		r.Clock.Advance(30 * time.Minute)
		require.NoError(t, r.Scheduler.Prune(t.Context()))
		require.Zero(t, stored())
	})
}

func TestAThreadKeepsItsKeyAcrossModels(t *testing.T) {
	r := newRig(t)
	served := replies(200, `{"output":[]}`)
	u, apart := r.serve(responsesPath, inTurn(replies(429, "", "Retry-After", "1"), served)), r.serve(responsesPath, served)
	r.edit(u, channel.Input{Keys: numberedKeys(2), Models: &[]string{"m", "sibling"}})
	r.edit(apart, channel.Input{Models: &[]string{"side"}})
	r.price("si*", money.Dollar, money.Dollar)
	r.post(responsesPath, firstTurn(1)).Is(200)
	r.Clock.Advance(time.Second)
	for _, model := range []string{"side", "sibling", "m"} {
		r.replica().post(responsesPath, strings.Replace(laterTurn(1), `"m"`, `"`+model+`"`, 1)).Is(200)
	}
	keys := u.keysUsed()
	require.Equal(t, []string{keys[1], keys[1]}, keys[2:])
}

func TestAStandInsOtherRejectionsReachTheClient(t *testing.T) {
	r := newRig(t)
	r.serve(responsesPath, replies(500, ""))
	r.serve(responsesPath, replies(400, `{"error":{"code":"context_length_exceeded"}}`))
	require.Contains(t, r.post(responsesPath, laterTurn(1)).Is(400).Body, "context_length_exceeded")
}
