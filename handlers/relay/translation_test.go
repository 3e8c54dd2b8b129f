package relay_test

import (
	"encoding/base64"
	"net/http"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"github.com/tidwall/gjson"

	"github.com/stile-console/stile/models/channel"
	"github.com/stile-console/stile/models/ledger"
)

const (
	greeting       = `{"model":"m","messages":[{"role":"user","content":"Hi"}]}`
	responsesAsk   = `{"model":"m","input":"Hi"}`
	chatHello      = `{"choices":[{"message":{"content":"Hello"}}],"usage":{"prompt_tokens":10,"completion_tokens":2}}`
	messagesHello  = `{"content":[{"type":"text","text":"Hello"}],"usage":{"input_tokens":10,"output_tokens":2}}`
	responsesHello = `{"id":"resp_1","output":[{"type":"message","content":[{"text":"Hello"}]}],` +
		`"usage":{"input_tokens":10,"output_tokens":2}}`
)

// with adds fields to a request.
func with(request, fields string) string { return "{" + fields + "," + request[1:] }

// onlyAt answers at one path, and has no other.
func onlyAt(path string, answer http.HandlerFunc) http.HandlerFunc {
	return func(w http.ResponseWriter, request *http.Request) {
		if request.URL.Path != path {
			http.NotFound(w, request)
			return
		}
		answer(w, request)
	}
}

func TestPassingThroughComesFirstWithinEachGroup(t *testing.T) {
	r := newRig(t)
	translated := r.serve(chatPath, replies(200, chatHello))
	own := r.serve(messagesPath, replies(200, messagesHello))
	assert.Equal(t, messagesHello, r.post(messagesPath, greeting).Is(200).Body, "whatever the priorities")
	assert.Nil(t, r.only().Translation)
	lookup := r.Root().Get("/admin/models?model=m").Text("#lookup")
	assert.Regexp(t, `Messages API\D*passed through priority -2\D*Translated to Chat Completions priority -1`, lookup)
	assert.Contains(t, lookup, "Through the Gemini API")

	var groups []int64
	for _, u := range []*upstream{translated, own} {
		group, err := r.Channels.CreateGroup(t.Context(), channel.GroupInput{Name: &u.URL, ChannelIDs: &[]int64{u.id}})
		require.NoError(t, err)
		groups = append(groups, group.ID)
	}
	_, err := r.Channels.CreateRoute(t.Context(), channel.RouteInput{Pattern: new("m"), GroupIDs: &groups})
	require.NoError(t, err)
	assert.Equal(t, "Hello", r.post(messagesPath, greeting).Is(200).JSON("content.0.text").Str)
	assert.Equal(t, []int{1, 1}, []int{translated.calls(), own.calls()})
}

func TestAChannelThatLacksARouteServesThroughItsOtherAPI(t *testing.T) {
	r := newRig(t)
	u := r.serve(chatPath, onlyAt(chatPath, replies(200, chatHello)))
	assert.Equal(t, "Hello", r.post(responsesPath, responsesAsk).Is(200).JSON("output.0.content.0.text").Str)
	assert.Equal(t, &ledger.Translation{From: "responses", To: "chat", LeftOut: []string{}}, r.only().Translation)
	assert.Equal(t, 2, u.calls())
	r.post(responsesPath, responsesAsk).Is(200)
	assert.Equal(t, 3, u.calls(), "the missing route rests")
}

func TestAModelThatLacksARouteIsTranslatedAndSparesTheOthers(t *testing.T) {
	r := newRig(t)
	refusal := `{"error":{"message":"This model is only supported in v1/responses and not in v1/chat/completions.","param":"model"}}`
	u := r.serve(chatPath, inTurn(replies(404, refusal), onlyAt(responsesPath, replies(200, responsesHello))))
	assert.Equal(t, "Hello", r.post(chatPath, greeting).Is(200).JSON("choices.0.message.content").Str)
	require.Len(t, r.health(u).Cooling, 1)
	assert.Equal(t, channel.Scope{Model: "m", Route: "chat"}, r.health(u).Cooling[0].Scope)
}

func TestAChannelIsCalledOnlyInTheAPIsThatItHas(t *testing.T) {
	r := newRig(t)
	u := r.serve(chatPath, onlyAt(responsesPath, replies(200, responsesHello)))
	r.edit(u, channel.Input{APIs: &[]string{channel.ResponsesAPI}})
	r.post(chatPath, greeting).Is(200)
	probes, err := r.Relay.Probe(t.Context(), u.id, "m")
	require.NoError(t, err)
	assert.Empty(t, probes[0].Problem)
	conversation := r.Root().Post("/chat", "model", "m", "content", "Hi").Done()
	assert.Contains(t, r.Root().Get(conversation).Text("main"), "Hello")
	assert.Equal(t, 3, u.calls())
}

func TestEmbeddingsAndCompactionAreNotTranslated(t *testing.T) {
	r := newRig(t)
	u := r.serve(messagesPath, replies(200, messagesHello))
	for _, path := range []string{"/v1/embeddings", "/v1/responses/compact"} {
		requireShape(t, path, r.post(path, responsesAsk).Is(404), "Only conversations are translated")
	}
	assert.Zero(t, u.calls())
}

func TestWhatCannotBeCarriedIsRefusedOnlyIfNoChannelCould(t *testing.T) {
	r := newRig(t)
	several := with(greeting, `"n":2`)
	u := r.serve(messagesPath, replies(200, messagesHello))
	assert.Equal(t, "n", r.post(chatPath, several).Is(400).JSON("error.param").Str)
	assert.Empty(t, r.events())
	assert.Zero(t, u.calls())

	r.serve(chatPath, replies(500, `{"error":{"message":"down"}}`))
	r.post(chatPath, several).Is(502)
	assert.Zero(t, u.calls())
}

func TestAnUnfitAPIIsSkippedAndUsesUpNoLimit(t *testing.T) {
	r := newRig(t)
	stopping := with(greeting, `"stop_sequences":["x"]`)
	unfit := r.serve(chatPath, replies(200, responsesHello))
	r.edit(unfit, channel.Input{APIs: &[]string{channel.ResponsesAPI}, RPM: new(1)})
	requireShape(t, messagesPath, r.post(messagesPath, stopping).Is(400), "stop_sequences: ")
	assert.Equal(t, ledger.Void, r.only().State)

	fit := r.serve(chatPath, replies(200, chatHello))
	r.post(messagesPath, stopping).Is(200)
	r.post(messagesPath, greeting).Is(200)
	assert.Equal(t, []int{1, 1}, []int{unfit.calls(), fit.calls()})
}

func TestATranslationCarriesNothingDearerAndNoneOfTheCallersHeaders(t *testing.T) {
	r := newRig(t)
	u := r.serve(messagesPath, replies(200, messagesHello))
	r.edit(u, channel.Input{BodySet: &channel.BodyValues{"top_k": []byte("3")}})
	request := with(responsesAsk, `"service_tier":"priority","tools":[{"type":"image_generation"}]`)
	r.client.With("X-Codex-Turn-State", "a").With("User-Agent", "codex").JSON(http.MethodPost, responsesPath+"?a=b", request).Is(200)

	sent, body := u.last()
	assert.Equal(t, `["model","max_tokens","messages","top_k"]`, gjson.Get(body, "@keys").Raw)
	assert.Equal(t, messagesPath, sent.URL.String())
	assert.Empty(t, sent.Header.Get("X-Codex-Turn-State"))
	assert.Equal(t, "codex", sent.UserAgent())
	assert.ElementsMatch(t, []string{"service_tier", "tools.image_generation"}, r.only().Translation.LeftOut)
}

func TestAConversationWithoutASessionStaysWithOneKey(t *testing.T) {
	r := newRig(t)
	u := r.serve(messagesPath, replies(200, messagesHello))
	r.edit(u, channel.Input{Keys: numberedKeys(8)})
	longer := strings.Replace(greeting, "]", `,{"role":"assistant","content":"Hello"},{"role":"user","content":"More"}]`, 1)
	r.post(chatPath, greeting).Is(200)
	r.replica().post(chatPath, longer).Is(200)
	r.post(chatPath, longer).Is(200)
	keys := u.keysUsed()
	assert.Equal(t, []string{keys[0], keys[0], keys[0]}, keys)
}

func TestTokensAreEstimatedWhereNoUpstreamCanCountThem(t *testing.T) {
	r := newRig(t)
	translated := r.serve(chatPath, replies(200, chatHello))
	assert.EqualValues(t, 15, r.post(messagesPath+"/count_tokens", greeting).Is(200).JSON("input_tokens").Int())
	r.serve(messagesPath, inTurn(replies(200, `{"input_tokens":7}`), replies(404, "")))
	assert.EqualValues(t, 7, r.post(messagesPath+"/count_tokens", greeting).Is(200).JSON("input_tokens").Int())
	assert.EqualValues(t, 15, r.post(messagesPath+"/count_tokens", greeting).Is(200).JSON("input_tokens").Int())
	assert.Zero(t, translated.calls())
	assert.Empty(t, r.events())
}

func TestAStrayMissingRouteDivertsNoLaterCall(t *testing.T) {
	r := newRig(t)
	noResponses := replies(400, `{"error":{"message":"This server has only Chat Completions."}}`)
	u := r.serve(chatPath, inTurn(http.NotFound, noResponses, replies(200, chatHello)))
	r.post(chatPath, greeting).Is(400)
	assert.Equal(t, chatHello, r.post(chatPath, greeting).Is(200).Body)
	assert.Equal(t, 3, u.calls())
}

func TestAnUnfitAPILeavesTheTryAtARestingKey(t *testing.T) {
	r := newRig(t)
	r.serve(chatPath, inTurn(replies(429, "{}", "Retry-After", "50"), replies(200, chatHello)))
	r.serve(messagesPath, replies(429, "{}", "Retry-After", "20"))
	r.post(chatPath, greeting).Is(503)
	r.post(chatPath, with(greeting, `"n":2`)).Is(200)
}

func TestAFailoverToATranslationBindsNoLaterConversation(t *testing.T) {
	r := newRig(t)
	r.serve(responsesPath, inTurn(replies(500, "{}"), replies(200, responsesHello)))
	translated := r.serve(messagesPath, replies(200, messagesHello))
	sealed := with(responsesAsk, `"include":["reasoning.encrypted_content"]`)
	r.post(responsesPath, sealed).Is(200)
	r.Clock.Advance(time.Minute)
	assert.Equal(t, responsesHello, r.post(responsesPath, sealed).Is(200).Body)
	assert.Equal(t, 1, translated.calls())
}

func TestAFileOfTextIsEstimatedAsText(t *testing.T) {
	r := newRig(t)
	r.serve(messagesPath, replies(200, `{"content":[{"type":"text","text":"Hello"}]}`))
	file := "data:text/plain;base64," + base64.StdEncoding.EncodeToString([]byte(strings.Repeat("word ", 80_000)))
	r.post(chatPath, strings.Replace(greeting, `"Hi"`, `[{"type":"file","file":{"file_data":"`+file+`"}}]`, 1)).Is(200)
	assert.InEpsilon(t, 100_000, r.only().Input, 0.02)
}
