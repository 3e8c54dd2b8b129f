package relay_test

import (
	"net/http"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"google.golang.org/genai"

	"github.com/stile-console/stile/internal/dialect"
	"github.com/stile-console/stile/internal/dialect/gemini"
	"github.com/stile-console/stile/models/ledger"
)

// readWithSDK gives the text of a stream as Google's SDK reads it, up to the first error.
func (r *rig) readWithSDK() (string, error) {
	client, err := genai.NewClient(r.t.Context(), &genai.ClientConfig{
		APIKey: r.key.Secret, Backend: genai.BackendGeminiAPI, HTTPOptions: genai.HTTPOptions{BaseURL: r.Listen()},
	})
	require.NoError(r.t, err)
	text := ""
	for reply, err := range client.Models.GenerateContentStream(r.t.Context(), "m", genai.Text("Hello"), nil) {
		if err != nil {
			return text, err
		}
		text += reply.Text()
	}
	return text, nil
}

func TestGeminiSDKReadsPingsCommentsAndMixedLineEndings(t *testing.T) {
	r := newRig(t)
	r.RelayTimeouts.Ping = time.Millisecond
	r.serve(geminiPath, func(w http.ResponseWriter, request *http.Request) {
		time.Sleep(30 * time.Millisecond)
		streams("data: "+geminiText+"\r\n\r\n: alive\n\nevent: chunk\n"+data(geminiText)+data(geminiReply))(w, request)
	})
	text, err := r.readWithSDK()
	require.NoError(t, err)
	assert.Equal(t, "twelve bytestwelve bytes.", text)
	assert.True(t, strings.HasPrefix(r.post(geminiStreamPath, geminiAsk).Body, "\r\n\r\n"), "no ping came")
	assert.Len(t, r.post(geminiArrayPath, geminiAsk).JSON("@valid").Array(), 3)
}

func TestGeminiStreamIsAnArrayWithoutAltSSE(t *testing.T) {
	r := newRig(t)
	u := r.serve(geminiPath, inTurn(streams(data(geminiText), data(geminiReply)), streams(data(geminiText))))
	reply := r.post(geminiArrayPath, geminiAsk).Is(200)
	assert.Equal(t, "application/json", reply.Header.Get("Content-Type"))
	assert.JSONEq(t, "["+geminiText+","+geminiReply+"]", reply.Body)
	request, _ := u.last()
	assert.Equal(t, geminiStreamPath, request.RequestURI)
	assert.EqualValues(t, 502, r.post(geminiArrayPath, geminiAsk).JSON("@valid|1.error.code").Int())
}

func TestGeminiStreamEndsWithAnErrorThatSDKsRead(t *testing.T) {
	const bare = "{\n  \"error\": {\n    \"code\": 503,\n    \"message\": \"The model is overloaded.\"\n  }\n}\n"
	for ending, code := range map[string]int{"": 502, bare: 503} {
		r := newRig(t)
		r.serve(geminiPath, streams(data(geminiText), ending))
		text, err := r.readWithSDK()
		var failure genai.APIError
		require.ErrorAs(t, err, &failure)
		assert.Equal(t, code, failure.Code)
		assert.Equal(t, "twelve bytes", text)
		assert.Equal(t, ledger.Broken, r.only().Ending)
	}
	r := newRig(t)
	r.serve(geminiPath, streams(data(geminiText)))
	pieces := strings.Split(r.post(geminiStreamPath, geminiAsk).Body, "\r\n\r\n")
	require.Len(t, pieces, 3)
	assert.Equal(t, pieces[1], "data: "+pieces[2], "the error is not repeated bare")
}

func TestGeminiFailsOverBeforeOutput(t *testing.T) {
	r := newRig(t)
	opening := data(`{"candidates":[{"content":{"role":"model","parts":[{"text":""}]}}]}`)
	r.serve(geminiPath, streams(opening, data(`{"error":{"code":500,"message":"Oops","status":"INTERNAL"}}`)))
	r.serve(geminiPath, streams(data(geminiReply)))
	assert.Equal(t, "data: "+geminiReply+"\r\n\r\n", r.post(geminiStreamPath, geminiAsk).Body)
	assert.Len(t, r.only().Attempts, 2)
}

func TestGeminiRetryDelayRestsTheKey(t *testing.T) {
	r := newRig(t)
	r.serve(geminiPath, replies(429, `{"error":{"code":429,"status":"RESOURCE_EXHAUSTED",`+
		`"message":"You exceeded your current quota.","details":[{"violations":[]},{"retryDelay":"234.4s"}]}}`))
	refusal := r.post(geminiPath, geminiAsk).Is(503)
	assert.Equal(t, "235", refusal.Header.Get("Retry-After"))
	assert.JSONEq(t, `[{"@type":"type.googleapis.com/google.rpc.RetryInfo","retryDelay":"235s"}]`,
		refusal.JSON("error.details").Raw)
}

func TestGeminiJudge(t *testing.T) {
	for _, c := range []struct {
		status int
		fields string
		want   dialect.Blame
	}{
		{400, `"message":"API key not valid.","details":[{"reason":"API_KEY_INVALID"}]`, dialect.BlameKey},
		{400, `"message":"User location is not supported.","status":"FAILED_PRECONDITION"`, dialect.BlameKey},
		{403, `"message":"The API has not been used in this project.","status":"PERMISSION_DENIED"`, dialect.BlameKey},
		{403, `"message":"You do not have permission to access the File a."`, dialect.BlameRequest},
		{400, `"message":"The token count exceeds the maximum.","status":"INVALID_ARGUMENT"`, dialect.BlameRequest},
		{404, `"message":"models/m is not found for API version v1beta","status":"NOT_FOUND"`, dialect.BlameModel},
		{200, `"code":429,"message":"Check your plan and billing.","status":"RESOURCE_EXHAUSTED"`, dialect.BlameModel},
		{503, `"message":"The model is overloaded.","status":"UNAVAILABLE"`, dialect.BlameUpstream},
	} {
		assert.Equal(t, c.want, gemini.Dialect{}.Judge(c.status, []byte(`{"error":{`+c.fields+`}}`)).Blame, c.fields)
	}
	assert.True(t, gemini.Dialect{}.Judge(400, []byte(`{"error":{"message":"Corrupted thought signature."}}`)).Foreign)
}
