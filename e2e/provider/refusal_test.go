package provider

import (
	"net/http"
	"net/http/httptest"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"
	"github.com/tidwall/gjson"
	"github.com/tidwall/sjson"
)

// mistake changes one path of a good request. An empty value deletes it.
type mistake struct{ model, path, value, refusal string }

var errorMarks = map[API]string{
	Chat:      `error.[type].#(=="invalid_request_error")`,
	Responses: `error.[type].#(=="invalid_request_error")`,
	Messages:  `[type].#(=="error")`,
	Gemini:    `error.[status].#(=="INVALID_ARGUMENT")`,
}

func post(s *Server, model, body string) *httptest.ResponseRecorder {
	path := map[API]string{
		Chat:      "/v1/chat/completions",
		Responses: "/v1/responses",
		Messages:  "/v1/messages",
		Gemini:    "/v1beta/models/" + model + ":generateContent",
	}[s.API]
	body = strings.ReplaceAll(body, "MODEL", model)
	request := httptest.NewRequest(http.MethodPost, path, strings.NewReader(body))
	request.Header.Set(dialects[s.API].keyHeader, dialects[s.API].keyPrefix+Key)
	request.Header.Set("Anthropic-Version", "2023-06-01")
	recorder := httptest.NewRecorder()
	s.ServeHTTP(recorder, request)
	return recorder
}

func (m mistake) applyTo(body string) (string, error) {
	if m.value == "" {
		return sjson.Delete(body, m.path)
	}
	return sjson.SetRaw(body, m.path, m.value)
}

// requireRefusals takes a good request, which holds the same conversation for every API.
func requireRefusals(t *testing.T, api API, place, good string, mistakes []mistake) {
	s := Start(t, api)
	good = strings.ReplaceAll(good, "SIGNATURE", s.seals.sign(seal{reasoning: "Hm.", place: place}))
	for _, m := range mistakes {
		t.Run(m.refusal, func(t *testing.T) {
			accepted := post(s, m.model, good)
			require.Equal(t, http.StatusOK, accepted.Code, accepted.Body.String())
			want := []string{"user: Time?", "call: clock {}", "result of clock {}: Noon"}
			require.Equal(t, want, Transcript(s.Exchanges()[0].Request.Parts))

			bad, err := m.applyTo(good)
			require.NoError(t, err)
			refused := post(s, m.model, bad)
			require.Equal(t, http.StatusBadRequest, refused.Code)
			body := gjson.Parse(refused.Body.String())
			require.Contains(t, body.Get("error.message").Str, m.refusal)
			require.True(t, body.Get(errorMarks[api]).Exists(), body.Raw)
		})
	}
	require.Len(t, s.Refusals(), len(mistakes))
}

func quotedLetters(count int) string { return `"` + strings.Repeat("a", count) + `"` }

func TestCanonicalSortsKeysAndKeepsNumbers(t *testing.T) {
	require.Equal(t, `{"a":9007199254740993,"b":1.50}`, Canonical(`{"b": 1.50, "a": 9007199254740993}`))
	require.Equal(t, "1 + 1", Canonical("1 + 1"))
}
