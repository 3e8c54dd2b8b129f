package translation

import (
	"strings"
	"testing"

	"github.com/anthropics/anthropic-sdk-go/v2"
	"github.com/stretchr/testify/require"
	"google.golang.org/genai"

	"github.com/stile-console/stile/e2e/provider"
)

func (s *site) countTokens(t *testing.T, from provider.API, model, prompt string) int64 {
	if from == provider.Gemini {
		counted, err := s.google(t).Models.CountTokens(t.Context(), model, genai.Text(prompt), nil)
		require.NoError(t, err)
		return int64(counted.TotalTokens)
	}
	sdk := s.anthropic()
	counted, err := sdk.Messages.CountTokens(t.Context(), anthropic.MessageCountTokensParams{
		Model:    model,
		Messages: []anthropic.MessageParam{anthropic.NewUserMessage(anthropic.NewTextBlock(prompt))},
	})
	require.NoError(t, err)
	return counted.InputTokens
}

func TestTokenCountsAreExactOrEstimated(t *testing.T) {
	s := newSite(t)
	// Each of these words is one token, whoever counts.
	const words = 1000
	prompt := strings.Repeat("the ", words)
	for _, target := range oneOfEachAPI {
		to := s.serve(t, target)
		for _, from := range []provider.API{provider.Messages, provider.Gemini} {
			t.Run(pairName(from, target), func(t *testing.T) {
				count := s.countTokens(t, from, to.name, prompt)
				if from == to.api {
					require.EqualValues(t, provider.CountedTokens, count)
				} else {
					require.InDelta(t, words, count, words/2)
				}
				require.Empty(t, to.Exchanges())
				require.Empty(t, to.Refusals())
				require.Zero(t, s.lastEvent().Get("usd_micros").Int())
			})
		}
	}
}

func TestModelListsHaveTheModelsOfEveryAPI(t *testing.T) {
	s := newSite(t)
	var want, atOpenAI, atAnthropic, atGoogle []string
	for _, to := range oneOfEachAPI {
		want = append(want, s.serve(t, to).name)
	}

	openAI := s.openAI()
	openAIPage, err := openAI.Models.List(t.Context())
	require.NoError(t, err)
	for _, model := range openAIPage.Data {
		atOpenAI = append(atOpenAI, model.ID)
	}
	require.ElementsMatch(t, want, atOpenAI)

	claude := s.anthropic()
	anthropicPage, err := claude.Models.List(t.Context(), anthropic.ModelListParams{})
	require.NoError(t, err)
	for _, model := range anthropicPage.Data {
		atAnthropic = append(atAnthropic, model.ID)
	}
	require.ElementsMatch(t, want, atAnthropic)

	for model, err := range s.google(t).Models.All(t.Context()) {
		require.NoError(t, err)
		require.Contains(t, model.SupportedActions, "generateContent")
		atGoogle = append(atGoogle, strings.TrimPrefix(model.Name, "models/"))
	}
	require.ElementsMatch(t, want, atGoogle)
}
