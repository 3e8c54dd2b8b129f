package e2e

import (
	"net/http"
	"net/http/httptest"
	"path/filepath"
	"strings"
	"testing"

	"github.com/mxschmitt/playwright-go"
	"github.com/stretchr/testify/assert"

	"github.com/stile-console/stile/e2e/harness"
	"github.com/stile-console/stile/internal/dialect/echoapi"
)

func TestAChannelIsAddedFromAPreset(t *testing.T) {
	t.Parallel()
	azure := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		path, found := strings.CutPrefix(r.URL.Path, "/openai")
		if !found || r.Header.Get("Api-Key") != "azure-key" || r.Header.Get("X-Team") != "red" {
			http.Error(w, `{"error":"Access denied"}`, http.StatusUnauthorized)
			return
		}
		r.URL.Path = path
		echoapi.Upstream{}.ServeHTTP(w, r)
	}))
	t.Cleanup(azure.Close)
	s := harness.Start(t)
	b := s.SignIn(s.AddUser("root").Name).Expect(422)
	axe := filepath.Join(harness.Repository(), "node_modules", "axe-core", "axe.min.js")
	b.Must(b.Page.AddInitScript(playwright.Script{Path: &axe}))
	b.Visit("/admin/channels")
	b.Click("Add a channel")

	// Presets are only looked at here. Saving one would look its name up.
	b.Must(b.Field("Provider").PressSequentially("OpenAI"))
	b.Sees("https://api.openai.com/v1/chat/completions")
	b.Choose("Provider", "OpenRouter (Anthropic API)")
	b.Sees("https://openrouter.ai/api/v1/messages")
	b.Sees("The key goes in the header Authorization.")
	assert.Equal(t, "OpenRouter (Anthropic API)", b.Value("Name"))
	b.Fill("Name", "Mine")
	b.Choose("Provider", "Azure OpenAI")
	b.Sees("Replace {resource}")
	assert.Equal(t, "Mine", b.Value("Name"))

	b.Fill("Base URL", azure.URL+"/openai/v1/", "Keys", "azure-key", "Models", "gpt")
	b.Sees(azure.URL + "/openai/v1/chat/completions")
	folded := b.Page.Locator("dialog[open] summary")
	b.Must(folded.Press("Enter"))
	b.Fill("Extra headers", "Host: elsewhere")
	b.Must(folded.Press("Enter"))
	b.Click("Add")
	b.Sees("Host describes the connection")
	b.Must(b.That("[name=headers]").ToBeFocused())

	b.Fill("Extra headers", "X-Team: red")
	b.Submit("Add")
	b.Click("Test")
	b.Sees("Key 1 works")
	b.Submit("Mine")
	b.Sees("Stored: X-Team")
	assert.Empty(t, evaluate[string](b, auditPage))
}
