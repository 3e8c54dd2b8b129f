//go:build clients

package clients

import (
	"cmp"
	"net/http"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/stile-console/stile/e2e/provider"
)

// reasoningModels all want their reasoning back. Gemini 3 also ends its answer with an empty text that is signed.
var reasoningModels = []struct {
	api   provider.API
	model string
}{
	{provider.Chat, "deepseek-reasoner"},
	{provider.Responses, "gpt-5"},
	{provider.Messages, "claude-sonnet-4-5"},
	{provider.Messages, "claude-opus-4-7"},
	{provider.Gemini, "gemini-2.5-flash"},
	{provider.Gemini, geminiPro},
}

// runOnOtherAPIs serves each model under its own name, or under the one given.
func runOnOtherAPIs(t *testing.T, own provider.API, servedAs string, ask func(*site, string) outcome) {
	for _, to := range reasoningModels {
		if to.api == own {
			continue
		}
		t.Run(to.model, func(t *testing.T) {
			name := cmp.Or(servedAs, to.model)
			upstream := newUpstream(t, to.api)
			channel := upstream.Channel(name)
			channel.ModelMap = map[string]string{name: to.model}
			s := newSiteWith(t, upstream, channel)
			s.fund(dollar)
			s.requireAnswered(ask(s, readTask))
			s.requireCharged(name, name)

			first, second := upstream.Exchanges()[0], upstream.Exchanges()[1]
			require.NotEmpty(t, first.Answer.Reasoning, "reasoning is on")
			require.Equal(t, []string{first.Answer.Reasoning}, second.Request.Reasoning)
			translation := s.Call(s.key, http.MethodGet, "/api/usage/events", nil).JSON("events.0.translation")
			require.EqualValues(t, own, translation.Get("from").Str)
			require.EqualValues(t, to.api, translation.Get("to").Str)
			t.Log("left out:", translation.Get("left_out").Raw)
		})
	}
}

func TestClaudeCodeRunsAToolOnEveryOtherAPI(t *testing.T) {
	runOnOtherAPIs(t, provider.Messages, "", askClaudeCode)
}

// Codex chooses the shape of its tools by the model's name.
func TestCodexRunsAToolOnEveryOtherAPI(t *testing.T) {
	askToReason := func(s *site, prompt string) outcome {
		arguments := codexArguments(prompt) + " --config model_reasoning_effort=high"
		return newComputer(s.t, s.upstream.note).paste(s.snippets(s.issued, "Codex CLI"), arguments)
	}
	for shape, name := range map[string]string{
		"additional tools in namespaces": gpt,
		"a custom tool and tool search":  "gpt-5.5",
		"functions":                      "",
	} {
		t.Run(shape, func(t *testing.T) { runOnOtherAPIs(t, provider.Responses, name, askToReason) })
	}
}

func TestGeminiCLIRunsAToolOnEveryOtherAPI(t *testing.T) {
	runOnOtherAPIs(t, provider.Gemini, "", askGeminiCLI)
}
