package relay_test

import (
	"net/http"
	"net/http/httptest"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/stile-console/stile/internal/dialect/echoapi"
	"github.com/stile-console/stile/internal/money"
	"github.com/stile-console/stile/models/channel"
	"github.com/stile-console/stile/models/ledger"
	"github.com/stile-console/stile/models/price"
)

const (
	geminiPath       = "/v1beta/models/m:generateContent"
	geminiArrayPath  = "/v1beta/models/m:streamGenerateContent"
	geminiStreamPath = geminiArrayPath + "?alt=sse"
	geminiCountPath  = "/v1beta/models/m:countTokens"
	geminiAsk        = `{"contents":[{"role":"user","parts":[{"text":"two words"}]}]}`
	geminiText       = `{"candidates":[{"content":{"parts":[{"text":"twelve bytes"}]}}]}`
	geminiReply      = `{"candidates":[{"content":{"parts":[{"text":"."}]},"finishReason":"STOP"}],` +
		`"usageMetadata":{"promptTokenCount":10,"candidatesTokenCount":2}}`
)

func TestGeminiUsageIsCharged(t *testing.T) {
	const answer = `"candidates":[{"content":{"parts":[{"text":"twelve bytes"}]},"finishReason":"STOP"}]`
	for name, c := range map[string]struct {
		reply     string
		want      price.Tokens
		estimated bool
	}{
		"thoughts, tools and the cache": {
			reply: `{` + answer + `,"usageMetadata":{"promptTokenCount":100,"toolUsePromptTokenCount":20,` +
				`"cachedContentTokenCount":60,"candidatesTokenCount":5,"thoughtsTokenCount":30,"totalTokenCount":155}}`,
			want: price.Tokens{Input: 120, CacheRead: 60, Output: 35},
		},
		"output only in the total": {
			reply: `{` + answer + `,"usageMetadata":{"promptTokenCount":9,"totalTokenCount":50}}`,
			want:  price.Tokens{Input: 9, Output: 41},
		},
		"a blocked prompt": {
			reply: `{"promptFeedback":{"blockReason":"SAFETY"},"usageMetadata":{"promptTokenCount":7}}`,
			want:  price.Tokens{Input: 7},
		},
		"no count of the output": {
			reply: `{` + answer + `,"usageMetadata":{"promptTokenCount":7}}`,
			want:  price.Tokens{Input: 7, Output: 3}, estimated: true,
		},
	} {
		answers := map[string]http.HandlerFunc{
			geminiPath: replies(200, c.reply), geminiStreamPath: streams(data(c.reply)),
		}
		for path, answer := range answers {
			t.Run(name+path, func(t *testing.T) {
				r := newRig(t)
				r.serve(path, answer)
				assert.Contains(t, r.post(path, geminiAsk).Is(200).Body, c.reply)
				event := r.only()
				assert.Equal(t, c.want, event.Tokens)
				assert.Equal(t, c.estimated, event.Estimated)
				assert.Equal(t, ledger.Answered, event.Ending)
				assert.Equal(t, "gemini", event.API)
			})
		}
	}
}

func TestGeminiKeyAndQueryReachNoUpstream(t *testing.T) {
	r := newRig(t)
	u := r.serve(geminiPath, replies(200, geminiReply))
	stranger := r.Bearer("").With("X-Goog-Fieldmask", "candidates").With("X-Goog-Api-Client", "sdk/1")
	stranger.JSON(http.MethodPost, geminiPath+"?fields=candidates&key="+r.key.Secret, geminiAsk).Is(200)
	stranger.With("X-Goog-Api-Key", r.key.Secret).JSON(http.MethodPost, geminiPath, geminiAsk).Is(200)
	for i, request := range u.requests {
		assert.Equal(t, geminiPath, request.RequestURI)
		assert.Equal(t, upstreamKey, request.Header.Get("X-Goog-Api-Key"))
		assert.Equal(t, "sdk/1", request.Header.Get("X-Goog-Api-Client"))
		assert.Empty(t, request.Header.Get("X-Goog-Fieldmask"))
		assert.Equal(t, geminiAsk, u.bodies[i])
	}
	// The other APIs forward their query, so they take no key from it.
	stranger.JSON(http.MethodPost, chatPath+"?key="+r.key.Secret, plain).Is(401)
	refusal := stranger.JSON(http.MethodPost, geminiPath+"?key=wrong", geminiAsk).Is(401)
	assert.Equal(t, "UNAUTHENTICATED", refusal.JSON("error.status").Str)
}

func TestGeminiModelStaysInItsSegmentOfThePath(t *testing.T) {
	r := newRig(t)
	u := r.serve(geminiPath, replies(200, geminiReply))
	r.price("lab/m:8b", money.Dollar, money.Dollar)
	for name, segment := range map[string]string{
		"models/real": "real", "a/b:countTokens": "a%2Fb%3AcountTokens",
		"a?alt=json#": "a%3Falt=json%23", "%2e": "%252e",
	} {
		r.edit(u, channel.Input{Models: &[]string{"lab/m:8b"}, ModelMap: &map[string]string{"lab/m:8b": name}})
		r.post("/v1beta/models/lab/m:8b:generateContent", `{"model":"models/lab/m:8b"}`).Is(200)
		request, body := u.last()
		assert.Equal(t, "/v1beta/models/"+segment+":generateContent", request.RequestURI)
		assert.JSONEq(t, `{"model":"models/`+strings.TrimPrefix(name, "models/")+`"}`, body)
	}
	assert.Equal(t, "models/lab/m:8b", r.client.Get("/v1beta/models/lab/m:8b").Is(200).JSON("name").Str)
	assert.Equal(t, `["models/lab/m:8b"]`, r.client.Get("/v1beta/models").Is(200).JSON("models.#.name").Raw)
}

func TestGeminiSharesV1ModelsWithTheOtherVendors(t *testing.T) {
	r := newRig(t)
	u := r.serve(geminiPath, replies(200, geminiReply))
	r.Bearer("").JSON(http.MethodPost, "/v1/models/m:generateContent?key="+r.key.Secret, geminiAsk).Is(200)
	request, _ := u.last()
	assert.Equal(t, geminiPath, request.RequestURI)
	google := r.Bearer("").With("X-Goog-Api-Key", r.key.Secret)
	assert.Equal(t, "models/m", google.Get("/v1/models").JSON("models.0.name").Str)
	assert.Equal(t, "NOT_FOUND", google.Get("/v1/models/none").JSON("error.status").Str)
	assert.Equal(t, "m", r.client.Get("/v1/models").JSON("data.0.id").Str)
	assert.Equal(t, "model_not_found", r.client.Get("/v1/models/none:countTokens").JSON("error.code").Str)
}

func TestGeminiCountsTokensForFree(t *testing.T) {
	r := newRig(t)
	u := r.serve(geminiPath, replies(200, `{"totalTokens":2}`))
	r.edit(u, channel.Input{ModelMap: &map[string]string{"m": "real"}})
	for asked, sent := range map[string]string{
		geminiAsk: geminiAsk,
		`{}`:      `{}`,
		`{"generateContentRequest":{"model":"models/m"}}`: `{"generateContentRequest":{"model":"models/real"}}`,
		`{"generate_content_request":{"x":1}}`:            `{"generate_content_request":{"x":1,"model":"models/real"}}`,
	} {
		assert.EqualValues(t, 2, r.post(geminiCountPath, asked).Is(200).JSON("totalTokens").Int())
		request, body := u.last()
		assert.Equal(t, "/v1beta/models/real:countTokens", request.RequestURI)
		assert.Equal(t, sent, body)
	}
	assert.Empty(t, r.events())
}

func TestGeminiChannelIsTestedAndListsItsModels(t *testing.T) {
	r := newRig(t)
	echo := httptest.NewServer(echoapi.Upstream{})
	t.Cleanup(echo.Close)
	created, err := r.Channels.Create(t.Context(), channel.Input{
		Name: new("Google"), Kind: new(channel.Gemini), Keys: &[]string{"k"}, Models: &[]string{"m"},
		BaseURL: new(echo.URL + "/v1beta/models/gemini-2.5-pro:streamGenerateContent?alt=sse&key=YOUR_KEY"),
	})
	require.NoError(t, err)
	assert.Equal(t, echo.URL+"/v1beta/models/MODEL:generateContent", created.CallURL())
	assert.Equal(t, "X-Goog-Api-Key", created.KeyHeader())

	probes, err := r.Relay.Probe(t.Context(), created.ID, "")
	require.NoError(t, err)
	assert.Empty(t, probes[0].Problem)
	credential, err := r.Channels.Draft(t.Context(), created.ID, channel.Input{})
	require.NoError(t, err)
	names, err := r.Relay.FetchModels(t.Context(), &credential)
	require.NoError(t, err)
	assert.Equal(t, []string{"echo", "echo-mini"}, names)
	assert.Equal(t, "two words", r.post(geminiPath, geminiAsk).Is(200).JSON("candidates.0.content.parts.0.text").Str)
}
