package e2e

import (
	"fmt"
	"net/http"
	"net/http/httptest"
	"strings"
	"testing"

	"github.com/openai/openai-go/v3"
	"github.com/openai/openai-go/v3/option"
	"github.com/stretchr/testify/require"

	"github.com/stile-console/stile/e2e/harness"
)

// answerWithUsage is an upstream whose every answer is 1,000 tokens in and 500 out.
func answerWithUsage(w http.ResponseWriter, _ *http.Request) {
	w.Header().Set("Content-Type", "application/json")
	fmt.Fprint(w, `{"object":"chat.completion","choices":[{"message":{"role":"assistant","content":"Hello"}}],"usage":{"prompt_tokens":1000,"completion_tokens":500}}`)
}

func fixedUpstream(t *testing.T) string {
	upstream := httptest.NewServer(http.HandlerFunc(answerWithUsage))
	t.Cleanup(upstream.Close)
	return upstream.URL
}

func askThroughSDK(t *testing.T, s *harness.Server, key, model string) {
	t.Helper()
	client := openai.NewClient(option.WithBaseURL(s.URL+"/v1"), option.WithAPIKey(key), option.WithMaxRetries(0))
	answer, err := client.Chat.Completions.New(t.Context(), openai.ChatCompletionNewParams{Model: model, Messages: []openai.ChatCompletionMessageParamUnion{openai.UserMessage("Hi")}})
	require.NoError(t, err)
	require.Equal(t, "Hello", answer.Choices[0].Message.Content)
}

func makeKey(b *harness.Browser) string {
	b.Click("API keys")
	b.Click("Make a key")
	b.Fill("Name", "Laptop")
	b.Click("Make the key")
	return b.Value("API key")
}

func TestFromSetUpToTheFirstLinkAndTheFirstCharge(t *testing.T) {
	t.Parallel()
	s := harness.Start(t)
	root := s.Browser()
	setupLink := s.Process().Await(`(/setup\?token=\w+)`)
	root.Visit(setupLink)
	root.Fill("Username", "root", "Password", harness.Password)
	root.Submit("Create the root account")
	require.Equal(t, http.StatusNotFound, s.Get(setupLink).Status)

	root.Submit("Add a channel")
	root.Click("Add a channel")
	root.Fill("Name", "Main", "Base URL", fixedUpstream(t), "Keys", "upstream-key", "Models", "mini")
	root.Submit("Add")
	root.Submit("Models and prices")
	root.Click("Add a price")
	root.Fill("Pattern", "mini", "Input", "0.15", "Output", "0.60")
	root.Submit("Save")
	for _, name := range []string{"Tokyo", "Osaka", "Paris"} {
		root.Submit("Nodes and endpoints")
		root.Click("Add a node")
		root.Fill("Name", name, "Host", "192.0.2.1")
		root.Submit("Add")
		for i, protocol := range []string{"vless", "shadowsocks"} {
			root.Click("Add an endpoint")
			root.Choose("Protocol", protocol)
			root.Fill("Port", fmt.Sprint(443+i))
			root.Submit("Add")
		}
	}
	root.Submit("Users")
	root.Click("Add a user")
	root.Fill("Username", "otter", "Password", harness.Password)
	root.Submit("Add")
	stored := s.Admin(http.MethodGet, "/users?q=otter", nil).JSON("items.0")
	otter := harness.User{ID: stored.Get("id").Int(), Name: "otter", SubscriptionToken: stored.Get("subscription_token").String()}
	s.Admin(http.MethodPost, fmt.Sprintf("/users/%d/balance", otter.ID), map[string]any{"usd_micros": 1_000_000, "reason": "Welcome"})

	matrix := grantMatrix{Browser: root, t: t, s: s}
	root.Submit("Node quotas")
	for _, count := range []int{4, 0} {
		for cell := range 4 {
			root.Must(root.Page.Locator("[name=cell]").Nth(cell).Click())
		}
		matrix.shows(count)
		matrix.apply()
		matrix.serves(otter, count)
		matrix.open(otter)
		matrix.shows(count)
	}

	user := s.SignIn(otter.Name).Expect(http.StatusNotFound)
	key := makeKey(user)
	askThroughSDK(t, s, key, "mini")
	user.Visit("/usage")
	user.Sees("$0.00045")
	require.EqualValues(t, 450, s.Call(key, http.MethodGet, "/api/usage/events", nil).JSON("events.0.usd_micros").Int())
	require.EqualValues(t, 450, s.Call(key, http.MethodGet, "/api/usage/windows", nil).JSON("windows.0.committed_usd_micros").Int())

	root.Submit("Settings")
	root.Click("Usage: Disabled")
	root.Must(root.That(`#sidebar a[href="/usage"]`).ToHaveCount(0))
	user.Visit("/")
	user.Must(user.That(`a[href^="/usage"]`).ToHaveCount(0))
	require.Equal(t, http.StatusNotFound, user.Visit("/usage"))
	require.Equal(t, http.StatusNotFound, s.Call(key, http.MethodGet, "/api/usage/windows", nil).Status)

	for _, secret := range []string{key, "upstream-key", harness.Password, harness.AdminToken, otter.SubscriptionToken} {
		require.False(t, strings.Contains(s.Process().Output(), secret), "a secret reached the log")
	}
}
