package relay_test

import (
	"net/http"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/stile-console/stile/models/channel"
	"github.com/stile-console/stile/models/ledger"
)

const loginPage = "<!DOCTYPE html><html><script>alert(1)</script></html>"

func TestAJobFailsOverFromWhatIsNoAnswer(t *testing.T) {
	text := hearing(field("response_format", "text"))
	leak := `{"error":{"message":"Overloaded, ` + upstreamKey + `"},"usage":{"input_tokens":5}}`
	good := map[string]http.HandlerFunc{
		imagesPath: ok(oneImage), speechPath: answers("audio/mpeg", mp3), transcriptionsPath: ok(`{"text":"a"}`),
		rerankPath: ok(`{"results":[]}`),
	}
	for name, row := range map[string]struct {
		call    job
		answer  http.HandlerFunc
		problem string
	}{
		"an error under a 200": {drawing(""), ok(leak), "Overloaded, [key]"},
		"no image":             {drawing(""), ok(`{"data":[]}`), "HTTP 200"},
		"an error in a stream": {drawing(`,"stream":true`), streams(data(leak)), "the stream reported an error"},
		"an error after a notice": {
			imageStream, streams(named("queued", ""), data(leak)), "the stream reported an error",
		},
		"an empty stream":          {drawing(`,"stream":true`), streams(chatDone), "the stream was empty"},
		"a page for audio":         {speaking(""), answers("text/html", loginPage), "check the base URL"},
		"a page labelled as audio": {speaking(""), answers("audio/mpeg", loginPage), "check the base URL"},
		"an error labelled so":     {speaking(""), answers("audio/mpeg", leak), "Overloaded, [key]"},
		"words for audio":          {speaking(""), answers("application/octet-stream", "Bad key"), "not the audio"},
		"no audio":                 {speaking(""), answers("audio/mpeg", ""), "not the audio"},
		"a page for text":          {text, answers("text/plain", loginPage), "check the base URL"},
		"an error for text":        {text, ok(leak), "Overloaded, [key]"},
		"text for JSON":            {hearing(), answers("text/plain", "Hello"), "not JSON"},
		"a chat for a transcript":  {hearing(), ok(chatReply), "HTTP 200"},
		"no results":               {ranking(1), ok(`{"id":"a"}`), "HTTP 200"},
	} {
		t.Run(name, func(t *testing.T) {
			r := newRig(t)
			r.priceJobs(byCall)
			r.serveJobs(row.answer)
			r.serveJobs(good[row.call.path])
			require.NotContains(t, r.do(row.call).Is(200).Body, upstreamKey)
			event := r.only()
			require.EqualValues(t, 2000, event.Charge)
			require.Len(t, event.Attempts, 2)
			require.Contains(t, event.Attempts[0].Problem, row.problem)
		})
	}
}

func TestAnUpstreamsRefusalOfAJobIsPassedOnWithoutItsKey(t *testing.T) {
	r := newRig(t)
	r.priceJobs(byImage)
	r.serveJobs(replies(400, `{"error":{"code":"moderation_blocked","message":"Not allowed for `+upstreamKey+`"}}`))
	spare := r.serveJobs(ok(oneImage))
	require.Equal(t, "Not allowed for [key]", r.do(editing()).Is(400).JSON("error.message").Str)
	require.Equal(t, ledger.Void, r.only().State)
	require.Zero(t, spare.calls())
}

func TestAFailedJobRestsNoKeyForConversationsUnlessTheKeyIsBad(t *testing.T) {
	atRoute := channel.Scope{Model: "m", Route: "images"}
	for name, row := range map[string]struct {
		answer http.HandlerFunc
		rests  channel.Scope
	}{
		"an unknown model": {replies(400, `{"error":{"message":"The model m does not exist."}}`), atRoute},
		"a crash":          {replies(500, `{"error":{"message":"internal server error"}}`), atRoute},
		"a page":           {answers("text/html", loginPage), atRoute},
		"no clearance":     {replies(403, `{"error":{"message":"Your organization must be verified."}}`), atRoute},
		"no route":         {replies(404, "404 page not found"), channel.Scope{Route: "images"}},
		"a bad key":        {replies(401, `{"error":{"message":"Incorrect API key."}}`), channel.Scope{}},
	} {
		t.Run(name, func(t *testing.T) {
			r := newRig(t)
			u := r.serveJobs(row.answer)
			r.post(imagesPath, plain)
			cooling := r.health(u).Cooling
			require.Len(t, cooling, 1)
			require.Equal(t, row.rests, cooling[0].Scope)
		})
	}
}

func TestARawReplyGetsATypeThatNoBrowserRuns(t *testing.T) {
	samples := strings.Repeat("\x00\x01", 40_000)
	format := func(name string) job { return hearing(field("response_format", name)) }
	for _, row := range []struct {
		call                 job
		declared, body, want string
	}{
		{speaking(""), "Audio/MPEG", mp3, "audio/mpeg"},
		{speaking(""), "audio/L16; rate=24000; account=7", samples, "audio/l16; rate=24000"},
		{speaking(""), "audio/x+xml", samples, "application/octet-stream"},
		{speaking(""), "application/json", mp3, "application/octet-stream"},
		{format("vtt"), "image/svg+xml", "WEBVTT\n", "text/vtt; charset=utf-8"},
		{format("text"), "text/plain", "", "text/plain; charset=utf-8"},
		{format("text"), "text/plain", "{laughs} " + upstreamKey, "text/plain; charset=utf-8"},
	} {
		r := newRig(t)
		r.priceJobs(byCall)
		r.serveJobs(answers(row.declared, row.body))
		reply := r.do(row.call).Is(200)
		require.Equal(t, row.want, reply.Header.Get("Content-Type"))
		require.Equal(t, "nosniff", reply.Header.Get("X-Content-Type-Options"))
		require.Equal(t, strings.ReplaceAll(row.body, upstreamKey, "[key]"), reply.Body)
	}
}
