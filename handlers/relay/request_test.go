package relay_test

import (
	"bytes"
	"net/http"
	"strings"
	"testing"

	"github.com/klauspost/compress/gzip"
	"github.com/klauspost/compress/zstd"
	"github.com/stretchr/testify/require"

	"github.com/stile-console/stile/handlers/handlertest"
	"github.com/stile-console/stile/handlers/relay"
	"github.com/stile-console/stile/internal/check"
	"github.com/stile-console/stile/internal/money"
	"github.com/stile-console/stile/models"
	"github.com/stile-console/stile/models/apikey"
	"github.com/stile-console/stile/models/channel"
	"github.com/stile-console/stile/models/plan"
)

func packed(t *testing.T, encoding, body string) *bytes.Buffer {
	var buffer bytes.Buffer
	if encoding == "zstd" {
		encoder, err := zstd.NewWriter(nil, zstd.WithEncoderLevel(zstd.SpeedFastest))
		require.NoError(t, err)
		return bytes.NewBuffer(encoder.EncodeAll([]byte(body), nil))
	}
	writer, err := gzip.NewWriterLevel(&buffer, gzip.BestSpeed)
	require.NoError(t, err)
	_, err = writer.Write([]byte(body))
	require.NoError(t, err)
	require.NoError(t, writer.Close())
	return &buffer
}

func requireShape(t *testing.T, path string, reply *handlertest.Reply, message string) {
	t.Helper()
	require.Contains(t, reply.JSON("error.message").Str, message)
	require.NotEmpty(t, reply.JSON("error.type").Str)
	require.NotEmpty(t, reply.Header.Get("X-Request-Id"))
	require.Equal(t, path == messagesPath, reply.JSON("type").Str == "error", reply.Body)
	require.Equal(t, path != messagesPath, reply.JSON("error.param").Exists() && reply.JSON("error.code").Exists(), reply.Body)
}

func TestBadRequestsGetTheCallingAPIsErrorAndCostNothing(t *testing.T) {
	for _, path := range []string{chatPath, responsesPath, messagesPath} {
		r := newRig(t)
		u := r.serve(path, replies(200, chatReply))
		for _, row := range []struct {
			body    string
			status  int
			message string
		}{
			{``, 400, "not a JSON object"}, {`{"model":"m"`, 400, "ends too soon"}, {`{"model":"m"}{}`, 400, "near byte 14"},
			{`{}`, 400, "model: This is required"}, {`{"model":5}`, 400, "JSON string"},
			{`{"model":"m","mod\u0065l":"dear"}`, 400, "given twice"}, {`{"model":"m","MODEL":"dear"}`, 400, "given twice"},
			{`{"model":"m","ſtream":true}`, 400, `as "stream"`}, {`{"model":"m","stream":"true"}`, 400, "JSON boolean"},
			{`{"model":"m","max_tokens":"9999"}`, 400, "JSON number"}, {`{"model":"m","background":true}`, 400, "no usage"},
			{`{"model":"m","a":` + strings.Repeat("[", 1000), 400, "nested"},
			{`{"model":"other"}`, 404, "no model named"}, {`{"model":"unpriced"}`, 404, "no price"},
			{strings.Repeat(" ", relay.MaxBodyBytes+1), 413, "32"},
		} {
			requireShape(t, path, r.post(path, row.body).Is(row.status), row.message)
		}
		requireShape(t, path, r.Bearer("sk-wrong").JSON(http.MethodPost, path, plain).Is(401), "not valid")
		requireShape(t, path, r.NewUser("bob").JSON(http.MethodPost, path, plain).Is(401), "Send an API key")
		requireShape(t, path, r.client.With("Content-Encoding", "br").JSON(http.MethodPost, path, plain).Is(400), "gzip or zstd")
		requireShape(t, path, r.client.With("Content-Encoding", "gzip").JSON(http.MethodPost, path, plain).Is(400), "not valid gzip")
		require.Zero(t, u.calls())
		require.Empty(t, r.events())
	}
}

func TestRefusalsOfMoneyAndKeys(t *testing.T) {
	r := newRig(t)
	u := r.serve(chatPath, replies(200, chatReply))
	r.restrict(apikey.Input{Models: &[]string{"other*"}})
	requireShape(t, chatPath, r.post(chatPath, plain).Is(403), "may not call")
	require.Empty(t, r.client.Get("/v1/models").JSON("data").Array())
	r.restrict(apikey.Input{Models: &[]string{}, Addresses: &[]string{"203.0.113.7"}})
	requireShape(t, chatPath, r.client.With("X-Forwarded-For", "203.0.113.7").JSON(http.MethodPost, chatPath, plain).Is(403), "may not be used from")
	r.restrict(apikey.Input{Addresses: &[]string{}, SpendCap: check.Given(new(money.Cent))})
	requireShape(t, chatPath, r.post(chatPath, plain).Is(402), "spend cap")
	r.restrict(apikey.Input{SpendCap: check.Given[money.Micros](nil)})
	r.Fund(t, r.key.UserID, -funds)
	requireShape(t, chatPath, r.post(chatPath, plain).Is(402), "balance")
	require.Zero(t, u.calls())

	r.Cover(t, r.key.UserID, plan.Limits{Spend5h: new(money.Micros(60))})
	r.post(chatPath, plain).Is(200)
	full := r.post(chatPath, plain).Is(429)
	requireShape(t, chatPath, full, "in 5h")
	require.Equal(t, []string{"18000", "false"}, []string{full.Header.Get("Retry-After"), full.Header.Get("X-Should-Retry")})
}

func TestSelfModeMetersAnUnpricedModelAtZero(t *testing.T) {
	r := newRig(t, func(config *models.Config) { config.Baseline.SelfMode = true })
	r.serve(chatPath, replies(200, chatReply))
	r.post(chatPath, `{"model":"unpriced"}`).Is(200)
	require.True(t, r.only().Unpriced)
	require.Equal(t, int64(10), r.only().Input)
	require.Zero(t, r.only().Charge)
}

func TestBodiesAndHeadersPassThroughButCredentialsDoNot(t *testing.T) {
	r := newRig(t)
	u := r.serve(messagesPath, replies(200, `{"usage":{}, "new": 1.50}`, "Set-Cookie", "a=b", "Anthropic-Organization-Id", "secret"))
	body := ` { "new" : [1.50, 12345678901234567890, "<\u00e9>"], "model" : "m", "pad": "` + strings.Repeat("x ", 1_100_000) + `" }`
	client := r.client.With("Anthropic-Beta", "a,b").With("Cookie", "c=d").With("Accept-Encoding", "br").With("X-Forwarded-For", "203.0.113.7")
	for _, encoding := range []string{"gzip", "zstd"} {
		reply := client.With("Content-Encoding", encoding).Do(http.MethodPost, messagesPath+"?beta=true", "application/json", packed(t, encoding, body)).Is(200)
		require.Equal(t, `{"usage":{}, "new": 1.50}`, reply.Body)
		require.Empty(t, reply.Header.Get("Set-Cookie")+reply.Header.Get("Anthropic-Organization-Id"))
		request, sent := u.last()
		require.True(t, body == sent)
		require.Equal(t, "/v1/messages?beta=true", request.RequestURI)
		require.Equal(t, []string{upstreamKey, "a,b", "2023-06-01"}, []string{request.Header.Get("X-Api-Key"), request.Header.Get("Anthropic-Beta"), request.Header.Get("Anthropic-Version")})
		for _, name := range []string{"Authorization", "Cookie", "X-Forwarded-For", "Content-Encoding"} {
			require.Empty(t, request.Header.Get(name), name)
		}
		require.NotEqual(t, "br", request.Header.Get("Accept-Encoding"))
		bomb := packed(t, encoding, strings.Repeat(" ", relay.MaxBodyBytes+1))
		client.With("Content-Encoding", encoding).Do(http.MethodPost, messagesPath, "application/json", bomb).Is(413)
	}
	r.edit(u, channel.Input{ModelMap: &map[string]string{"m": "theirs"}})
	r.post(messagesPath, body).Is(200)
	_, sent := u.last()
	require.True(t, strings.Replace(body, `"m"`, `"theirs"`, 1) == sent)
	require.Equal(t, "m", r.events()[0].Model)
}

func TestStreamUsageIsAskedForAndHiddenFromWhoDidNotAsk(t *testing.T) {
	r, usageChunk := newRig(t), data(chatReply)
	u := r.serve(chatPath, streams(chatText, usageChunk, chatDone))
	for options, sentOptions := range map[string]string{
		``: `{"include_usage":true}`, `null`: `{"include_usage":true}`, `{"include_usage":true}`: `{"include_usage":true}`,
		`{"new":1,"include_usage":false}`: `{"new":1,"include_usage":true}`,
	} {
		body, want := streamed, chatText+chatDone
		if options != "" {
			body = `{"model":"m","stream":true,"stream_options":` + options + `}`
		}
		if options == sentOptions {
			want = chatText + usageChunk + chatDone
		}
		require.Equal(t, want, r.post(chatPath, body).Is(200).Body)
		_, sent := u.last()
		require.Equal(t, `{"model":"m","stream":true,"stream_options":`+sentOptions+`}`, sent)
		require.Equal(t, money.Micros(60), r.events()[0].Charge)
	}
	r.post(chatPath, `{"model":"m","stream":true,"stream_options":{"include_usage":true,"include_usage":false}}`).Is(400)
	r.post(chatPath, `{"model":"m","stream":true,"stream_options":[]}`).Is(400)
}

func TestAPreviousResponseMustBeTheCallersOwnAndGoesToItsChannel(t *testing.T) {
	r := newRig(t)
	maker := r.serve(responsesPath, streams(named("response.created", `,"response":{"id":"resp_1"}`), named("response.completed", "")))
	r.post(responsesPath, streamed).Is(200)
	preferred := r.serve(responsesPath, replies(200, `{"id":"resp_2"}`))
	r.edit(preferred, channel.Input{Promotion: new(true)})
	const next = `{"model":"m","previous_response_id":"resp_1"}`
	r.post(responsesPath, next).Is(200)
	require.Equal(t, []int{2, 0}, []int{maker.calls(), preferred.calls()})

	other := r.Bearer(r.AddKey(t, r.AddRoot(t, "root").ID, "theirs").Secret)
	requireShape(t, responsesPath, other.JSON(http.MethodPost, responsesPath, next).Is(400), "your own calls")
	r.post(responsesPath, `{"model":"m","conversation":"conv_1"}`).Is(400)
	r.edit(maker, channel.Input{Keys: &[]string{"another account"}})
	r.post(responsesPath, next).Is(503)
	require.Equal(t, []int{2, 0}, []int{maker.calls(), preferred.calls()})
}

func TestEachRouteKeyBindsASession(t *testing.T) {
	r := newRig(t)
	first, second := r.serve(chatPath, replies(200, chatReply)), r.serve(chatPath, replies(200, chatReply))
	calls := []func(){
		func() { r.post(chatPath, `{"model":"m","prompt_cache_key":"a"}`) },
		func() { r.post(chatPath, `{"model":"m","metadata":{"user_id":"b"}}`) },
	}
	for _, header := range []string{"x-claude-code-session-id", "session-id", "session_id", "x-session-id"} {
		calls = append(calls, func() { r.client.With(header, header).JSON(http.MethodPost, chatPath, plain) })
	}
	for _, promoted := range []bool{false, true} {
		r.edit(second, channel.Input{Promotion: &promoted})
		for _, call := range calls {
			call()
		}
	}
	r.post(chatPath, plain)
	require.Equal(t, []int{12, 1}, []int{first.calls(), second.calls()})
}

func TestModelsAndPreflights(t *testing.T) {
	r := newRig(t)
	r.serve(chatPath, replies(200, chatReply))
	require.Equal(t, `["m"]`, r.client.Get("/v1/models").Is(200).JSON("data.#.id").Raw)
	require.Equal(t, "m", r.client.Get("/v1/models/m").Is(200).JSON("id").Str)
	r.client.Get("/v1/models/unpriced").Is(404)
	require.Equal(t, `["m"]`, r.client.With("Anthropic-Version", "2023-06-01").Get("/v1/models").JSON("data.#.id").Raw)

	browser := r.Anonymous().With("Origin", "https://app.example").With("Sec-Fetch-Site", "cross-site").With("Access-Control-Request-Headers", "authorization")
	require.Equal(t, "*", browser.With("X-Api-Key", r.key.Secret).JSON(http.MethodPost, chatPath, plain).Is(200).Header.Get("Access-Control-Allow-Origin"))
	for _, policy := range []string{`{}`, `{"capabilities":{"relay":"hidden"}}`, `{"operationalMode":"maintenance"}`} {
		r.Token().JSON(http.MethodPatch, "/api/admin/policy", policy).Is(200)
		for _, path := range []string{chatPath, "/v1/models", "/v1/models/m", "/v1/unknown"} {
			require.Equal(t, "authorization", browser.Do(http.MethodOptions, path, "", nil).Is(204).Header.Get("Access-Control-Allow-Headers"))
		}
	}
}
