package console_test

import (
	"net/http"
	"net/url"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"
	"github.com/tidwall/gjson"

	"github.com/stile-console/stile/handlers/handlertest"
)

var threeKinds = map[string][]string{
	"openai":    {"gpt-5", "claude-resold", "text-embedding", awkwardModel},
	"anthropic": {"sonnet-4", "opus-4", "haiku-4"},
	"gemini":    {"gemini-3-pro"},
}

// variablesOf runs a client's shell snippet up to its last line, and gives what it has set, and that line.
func variablesOf(t *testing.T, page *handlertest.Reply, client string) (variables []string, command string) {
	t.Helper()
	script := page.Find(`[data-client="` + client + `"] pre`).Last().Text()
	lastLine := strings.LastIndexByte(script, '\n')
	printed, err := paste(t, script[:lastLine]+"\nenv", "STILE_API_KEY=from-the-variable")
	require.NoError(t, err)
	return strings.Split(printed, "\n"), script[lastLine+1:]
}

func TestSnippetsPreferModelsThatPassThrough(t *testing.T) {
	s := newSnippetSite(t, threeKinds)
	made, secret := s.makeKey("")
	claude, _ := variablesOf(t, made, "Claude Code")
	require.Contains(t, claude, "ANTHROPIC_MODEL=sonnet-4")
	require.Contains(t, snippetOf(t, made, "Codex CLI"), `model = "gpt-5"`)
	gemini, _ := variablesOf(t, made, "Gemini CLI")
	require.Subset(t, gemini,
		[]string{"GEMINI_MODEL=gemini-3-pro", "GEMINI_API_KEY=" + secret, "GOOGLE_GEMINI_BASE_URL=" + s.url})
	settings := snippetOf(t, made, "Gemini CLI")
	require.True(t, gjson.Valid(settings))
	require.Equal(t, "gemini-api-key", gjson.Get(settings, "security.auth.selectedType").Str)
}

func TestPickedModelIsInEverySnippet(t *testing.T) {
	s := newSnippetSite(t, threeKinds)
	made, secret := s.makeKey("")
	require.NotContains(t, made.Text("select[name=model]"), "text-embedding")
	const manual = "claude --permission-mode manual"
	for _, c := range []struct{ model, haiku, command string }{
		{"opus-4", "haiku-4", "claude"},
		{"claude-resold", "haiku-4", manual},
		{"gemini-3-pro", "gemini-3-pro", manual},
		{awkwardModel, awkwardModel, manual},
	} {
		query := "?model=" + url.QueryEscape(c.model)
		for _, page := range []*handlertest.Reply{
			s.user.HX().Post("/tokens/1/snippets", "secret", secret, "model", c.model).Is(http.StatusOK),
			s.user.Get("/tokens" + query),
			s.user.Get("/tokens/1" + query),
		} {
			claude, command := variablesOf(t, page, "Claude Code")
			require.Subset(t, claude, []string{"ANTHROPIC_MODEL=" + c.model, "ANTHROPIC_DEFAULT_HAIKU_MODEL=" + c.haiku})
			require.Equal(t, c.command, command)
			gemini, _ := variablesOf(t, page, "Gemini CLI")
			require.Contains(t, gemini, "GEMINI_MODEL="+c.model)
			firstLine, _, _ := strings.Cut(snippetOf(t, page, "Codex CLI"), "\n")
			require.Equal(t, c.model, gjson.Parse(strings.TrimPrefix(firstLine, "model = ")).Str)
		}
	}
}

func TestPickNeedsTheKeysSecretAndOneOfItsModels(t *testing.T) {
	s := newSnippetSite(t, threeKinds)
	_, secret := s.makeKey("gemini*")
	require.Equal(t, "secret", s.user.HX().Post("/tokens/1/snippets", "secret", "sk-other").FaultField())
	s.NewUser("bob").HX().Post("/tokens/1/snippets", "secret", secret).Is(http.StatusNotFound)

	page := s.user.HX().Post("/tokens/1/snippets", "secret", secret, "model", "gpt-5").Is(http.StatusOK)
	claude, _ := variablesOf(t, page, "Claude Code")
	require.Subset(t, claude, []string{"ANTHROPIC_MODEL=gemini-3-pro", "ANTHROPIC_AUTH_TOKEN=" + secret})
}
