package translation

import (
	"net/http"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/stile-console/stile/e2e/provider"
)

var invalidRequest = map[provider.API]string{
	provider.Chat:      "invalid_request_error",
	provider.Responses: "invalid_request_error",
	provider.Messages:  "invalid_request_error",
	provider.Gemini:    "INVALID_ARGUMENT",
}

func requireFailure(t *testing.T, err error, status int) failure {
	t.Helper()
	var refused failure
	require.ErrorAs(t, err, &refused)
	require.Equal(t, status, refused.status, refused.message)
	require.NotEmpty(t, refused.kind)
	return refused
}

// eachPair gives every run a channel of its own, since a failure may rest one.
func (s *site) eachPair(t *testing.T, test func(t *testing.T, from provider.API, to upstream)) {
	for _, to := range oneOfEachAPI {
		for _, from := range provider.APIs {
			t.Run(pairName(from, to), func(t *testing.T) { test(t, from, s.serve(t, to)) })
		}
	}
}

func TestErrorsComeInTheClientsShape(t *testing.T) {
	s := newSite(t)
	s.eachPair(t, func(t *testing.T, from provider.API, to upstream) {
		// Clients recover by the upstream's wording.
		const wording = "prompt is too long: 250000 tokens > 200000 maximum"
		c := s.newClient(t, from, user("Hello."))
		to.Play(provider.Answer{Failure: &provider.Failure{Status: http.StatusBadRequest, Message: wording}})
		for _, stream := range []bool{false, true} {
			_, err := c.send(t, settings{model: to.name, stream: stream})
			refused := requireFailure(t, err, http.StatusBadRequest)
			require.Equal(t, invalidRequest[from], refused.kind)
			require.Contains(t, refused.message, wording)
			require.Zero(t, s.lastEvent().Get("usd_micros").Int())
		}

		to.Play(provider.Answer{Failure: &provider.Failure{Status: http.StatusInternalServerError, Message: "Oops"}})
		_, err := c.send(t, settings{model: to.name})
		require.Contains(t, requireFailure(t, err, http.StatusBadGateway).message, "Nothing was charged")
		require.Zero(t, s.lastEvent().Get("usd_micros").Int())
	})
	s.Run("check")
}

func TestStreamsThatFailEndInAnError(t *testing.T) {
	s := newSite(t)
	crash := &provider.Failure{Status: http.StatusInternalServerError, Message: "The model fell over"}
	for name, answer := range map[string]provider.Answer{
		"an error":  {Text: "It began well", Usage: someUsage, LateFailure: crash},
		"a cut end": {Text: "It began well", Usage: someUsage, BreaksOff: true},
	} {
		t.Run(name, func(t *testing.T) {
			s.eachPair(t, func(t *testing.T, from provider.API, to upstream) {
				to.Play(answer)
				got, err := s.newClient(t, from, user("Hello.")).send(t, settings{model: to.name, stream: true})
				require.Error(t, err)
				require.Regexp(t, "fell over|upstream", err.Error())
				require.Equal(t, answer.Text, got.text)
				require.Positive(t, s.lastEvent().Get("usd_micros").Int(), "what was delivered is paid for")
			})
		})
	}
	s.Run("check")
}

func TestWhatCannotBeCarriedIsRefusedByName(t *testing.T) {
	s := newSite(t)
	stops, two := settings{stops: []string{"END"}}, settings{candidates: 2}
	for _, c := range []struct {
		from    provider.API
		to      target
		ask     settings
		prefill bool
		field   string
	}{
		{from: provider.Chat, to: responses5, ask: stops, field: `\bstop\b`},
		{from: provider.Messages, to: responses5, ask: stops, field: "stop_sequences"},
		{from: provider.Gemini, to: responses5, ask: stops, field: "stopSequences"},
		{from: provider.Chat, to: responses5, ask: two, field: `\bn\b`},
		{from: provider.Chat, to: newerClaude, ask: two, field: `\bn\b`},
		{from: provider.Chat, to: newerGemini, ask: two, field: `\bn\b`},
		{from: provider.Gemini, to: chatGPT4o, ask: two, field: "candidateCount"},
		{from: provider.Messages, to: chatGPT4o, prefill: true, field: "messages"},
		{from: provider.Messages, to: responses5, prefill: true, field: "messages"},
		{from: provider.Messages, to: newerGemini, prefill: true, field: "messages"},
	} {
		to := s.serve(t, c.to)
		eachWay(t, pairName(c.from, c.to), func(t *testing.T, stream bool) {
			client := s.newClient(t, c.from, user("Hello."))
			if c.prefill {
				client.add(assistant("Well,"))
			}
			c.ask.model, c.ask.stream = to.name, stream
			_, err := client.send(t, c.ask)
			refused := requireFailure(t, err, http.StatusBadRequest)
			require.Equal(t, invalidRequest[c.from], refused.kind)
			require.Regexp(t, c.field, refused.message)
			require.Empty(t, to.Exchanges())
			require.Empty(t, to.Refusals())
			require.Zero(t, s.lastEvent().Get("usd_micros").Int())
		})
	}
	s.Run("check")
}
