//go:build clients

package clients

import (
	"testing"

	"github.com/stile-console/stile/e2e/provider"
)

const geminiPro = "gemini-3-pro-preview"

func geminiArguments(prompt string) string { return "--skip-trust --prompt '" + prompt + "'" }

// askGeminiCLI pastes the snippets that came with the key.
func askGeminiCLI(s *site, prompt string) outcome {
	s.t.Helper()
	return newComputer(s.t, s.upstream.note).paste(s.snippets(s.issued, "Gemini CLI"), geminiArguments(prompt))
}

func TestGeminiCLIRunsAToolOnOneDollar(t *testing.T) {
	s := newSite(t, provider.Gemini, geminiPro)
	s.fund(dollar)
	s.requireAnswered(askGeminiCLI(s, readTask))
	s.requireCharged(geminiPro, geminiPro)
}

func TestGeminiCLITakesTheKeyFromTheEnvironment(t *testing.T) {
	s := newSite(t, provider.Gemini, geminiPro)
	s.fund(dollar)
	c := newComputer(t, s.upstream.note)
	c.variables = append(c.variables, "STILE_API_KEY="+s.key)
	s.requireAnswered(c.paste(s.snippets(s.visit("/tokens"), "Gemini CLI"), geminiArguments(readTask)))
	s.requireCharged(geminiPro, geminiPro)
}
