//go:build clients

package clients

import (
	"testing"

	"github.com/stile-console/stile/e2e/provider"
)

// gpt is a model that the pinned Codex knows.
const gpt = "gpt-6-sol"

// codexArguments also make an error of any setting that Codex does not know.
func codexArguments(prompt string) string {
	return "exec --strict-config --skip-git-repo-check '" + prompt + "'"
}

// askCodex pastes the snippets that came with the key.
func askCodex(s *site, prompt string) outcome {
	s.t.Helper()
	return newComputer(s.t, s.upstream.note).paste(s.snippets(s.issued, "Codex CLI"), codexArguments(prompt))
}

func TestCodexRunsAToolOnOneDollar(t *testing.T) {
	for name, model := range map[string]string{
		"a model that it knows": gpt,
		"another maker's model": `it's "$HOME" \n <模型>`,
	} {
		t.Run(name, func(t *testing.T) {
			s := newSite(t, provider.Responses, "a-text-embedding", model)
			s.fund(dollar)
			s.requireAnswered(askCodex(s, readTask))
			s.requireCharged(model, model)
		})
	}
}

func TestCodexTakesTheKeyFromTheEnvironment(t *testing.T) {
	s := newSite(t, provider.Responses, "gpt-4", gpt)
	s.fund(dollar)
	c := newComputer(t, s.upstream.note)
	c.variables = append(c.variables, "STILE_API_KEY="+s.key)
	s.requireAnswered(c.paste(s.snippets(s.visit("/tokens"), "Codex CLI"), codexArguments(readTask)))
	s.requireCharged(gpt, gpt)
}
