package console_test

import (
	"encoding/json"
	"fmt"
	"net/http"
	"net/http/httptest"
	"os"
	"os/exec"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"
	"github.com/tidwall/gjson"

	"github.com/stile-console/stile/handlers/handlertest"
	"github.com/stile-console/stile/internal/dialect/echoapi"
	"github.com/stile-console/stile/internal/money"
)

// awkwardModel has all that a shell, JSON, Python or HTML would take for its own.
const awkwardModel = "it's \"$(echo x)\" `echo y` \\n !! %s <b>&amp; 模型🙂"

// snippetSite is a server that real programs can reach, and a user with money.
type snippetSite struct {
	*handlertest.Server
	url  string
	user *handlertest.Client
}

// newSnippetSite serves models, listed by the kind of their channel.
func newSnippetSite(t *testing.T, served map[string][]string) snippetSite {
	s := handlertest.New(t)
	upstream := httptest.NewServer(echoapi.Upstream{})
	t.Cleanup(upstream.Close)
	for kind, models := range served {
		s.Token().Create("/api/admin/channels", map[string]any{
			"name": kind, "kind": kind, "base_url": upstream.URL, "keys": []string{"upstream-key"}, "models": models,
		})
	}
	s.Token().Create("/api/admin/prices", `{"pattern": "*", "input_usd_micros": 1000, "output_usd_micros": 1000}`)
	user := s.NewUser("ann")
	s.Fund(t, user.User.ID, money.Dollar)
	return snippetSite{Server: s, url: s.Listen(), user: user}
}

// makeKey gives the page that shows the new key, and the key.
func (s snippetSite) makeKey(models string) (page *handlertest.Reply, secret string) {
	page = s.user.HX().Post(s.url+"/tokens", "name", "Laptop", "models", models).Is(http.StatusOK)
	return page, page.Find("input[readonly]").AttrOr("value", "")
}

// snippetOf gives a client's first snippet, and requires that its button copies what is shown.
func snippetOf(t *testing.T, page *handlertest.Reply, client string) string {
	t.Helper()
	figure := page.Find(fmt.Sprintf("[data-client=%q] figure", client)).First()
	code := figure.Find("pre").Text()
	require.NotEmpty(t, code, client)
	require.Equal(t, code, figure.Find("[data-copy]").AttrOr("data-copy", ""))
	return code
}

// paste runs a script in a shell that has only these variables.
func paste(t *testing.T, script string, variables ...string) (output string, err error) {
	shell := exec.CommandContext(t.Context(), "sh")
	shell.Dir = t.TempDir()
	shell.Env = append(variables, "PATH="+os.Getenv("PATH"))
	shell.Stdin = strings.NewReader(script)
	printed, err := shell.Output()
	return string(printed), err
}

func TestCurlSnippetWorksAsPasted(t *testing.T) {
	const chat, responses = "choices.0.message.content", "output.0.content.0.text"
	both := map[string][]string{"openai": {"a-embedding", "gpt-4", "gpt-5", "gpt-6-codex"}, "anthropic": {"claude"}}
	for _, c := range []struct {
		name, allowed string
		served        map[string][]string
		model, answer string
	}{
		{"the best for chat", "", both, "gpt-5", chat},
		{"a key for one model", "a-embedding, gpt-4", both, "gpt-4", chat},
		{"a key for Claude", "claude", both, "claude", chat},
		{"a key for Responses", "*codex", both, "gpt-6-codex", responses},
		{"an awkward name", "", map[string][]string{"openai": {awkwardModel}}, awkwardModel, chat},
	} {
		t.Run(c.name, func(t *testing.T) {
			s := newSnippetSite(t, c.served)
			requireAnswer := func(page *handlertest.Reply, variables ...string) {
				reply, err := paste(t, snippetOf(t, page, "curl"), variables...)
				require.NoError(t, err)
				require.Equal(t, "Hello", gjson.Get(reply, c.answer).Str, reply)
				require.Equal(t, c.model, gjson.Get(reply, "model").Str)
			}
			made, secret := s.makeKey(c.allowed)
			requireAnswer(made)
			requireAnswer(s.user.Get(s.url+"/tokens/1"), "STILE_API_KEY="+secret)
		})
	}
}

func TestCurlSnippetOfTheListNeedsTheKeysVariable(t *testing.T) {
	s := newSnippetSite(t, map[string][]string{"openai": {"gpt-5"}})
	_, secret := s.makeKey("")
	snippet := snippetOf(t, s.user.Get(s.url+"/tokens"), "curl")

	reply, err := paste(t, snippet, "STILE_API_KEY="+secret)
	require.NoError(t, err)
	require.Equal(t, "Hello", gjson.Get(reply, "choices.0.message.content").Str, reply)

	_, err = paste(t, snippet)
	var exit *exec.ExitError
	require.ErrorAs(t, err, &exit)
	require.Contains(t, string(exit.Stderr), "STILE_API_KEY")
}

func TestClaudeCodeSnippetSetsEveryAlias(t *testing.T) {
	s := newSnippetSite(t, map[string][]string{"anthropic": {"haiku-4", "opus-4", "sonnet-4", awkwardModel}})
	for _, c := range []struct{ allowed, main, haiku, opus, command string }{
		{"", "sonnet-4", "haiku-4", "opus-4", "claude"},
		{"it's*", awkwardModel, awkwardModel, awkwardModel, "claude --permission-mode manual"},
	} {
		made, secret := s.makeKey(c.allowed)
		exports, found := strings.CutSuffix(snippetOf(t, made, "Claude Code"), "\n"+c.command)
		require.True(t, found, exports)
		printed, err := paste(t, exports+"\nenv | grep ^ANTHROPIC", "ANTHROPIC_API_KEY=the-users-own")
		require.NoError(t, err)
		require.ElementsMatch(t, []string{
			"ANTHROPIC_AUTH_TOKEN=" + secret,
			"ANTHROPIC_BASE_URL=" + s.url,
			"ANTHROPIC_MODEL=" + c.main,
			"ANTHROPIC_DEFAULT_HAIKU_MODEL=" + c.haiku,
			"ANTHROPIC_DEFAULT_SONNET_MODEL=" + c.main,
			"ANTHROPIC_DEFAULT_OPUS_MODEL=" + c.opus,
			"ANTHROPIC_DEFAULT_FABLE_MODEL=" + c.opus,
		}, strings.Split(strings.TrimSpace(printed), "\n"))
	}
}

func TestCodexSnippetIsAProfileOnTheDefaultTier(t *testing.T) {
	s := newSnippetSite(t, map[string][]string{"openai": {"a-embedding", "gpt-4", "gpt-6-sol"}})
	made, secret := s.makeKey("")
	require.Subset(t, strings.Split(snippetOf(t, made, "Codex CLI"), "\n"), []string{
		`model = "gpt-6-sol"`,
		`service_tier = "default"`,
		`base_url = "` + s.url + `/v1"`,
		`experimental_bearer_token = "` + secret + `"`,
	})
}

// pythonStrings has Python parse a program, and gives its string constants.
func pythonStrings(t *testing.T, program string) []string {
	t.Helper()
	python := exec.CommandContext(t.Context(), "python3", "-c", `import ast, json, sys
nodes = ast.walk(ast.parse(sys.stdin.buffer.read()))
print(json.dumps([n.value for n in nodes if isinstance(n, ast.Constant) and isinstance(n.value, str)]))`)
	python.Stdin = strings.NewReader(program)
	printed, err := python.CombinedOutput()
	require.NoError(t, err, "%s", printed)
	var constants []string
	require.NoError(t, json.Unmarshal(printed, &constants))
	return constants
}

func TestPythonSnippetsParseAndKeepTheirValues(t *testing.T) {
	s := newSnippetSite(t, map[string][]string{"openai": {awkwardModel, "codex"}, "anthropic": {awkwardModel}})
	made, secret := s.makeKey("")
	list := s.user.Get(s.url + "/tokens")
	for client, baseURL := range map[string]string{"OpenAI SDK": s.url + "/v1", "Anthropic SDK": s.url} {
		require.Subset(t, pythonStrings(t, snippetOf(t, made, client)), []string{baseURL, secret, awkwardModel})
		require.Subset(t, pythonStrings(t, snippetOf(t, list, client)), []string{"STILE_API_KEY", awkwardModel})
	}

	made, _ = s.makeKey("codex")
	program := snippetOf(t, made, "OpenAI SDK")
	require.Contains(t, program, "client.responses.create(")
	require.Contains(t, pythonStrings(t, program), "codex")
}

func TestSnippetsSayWhenNoModelFits(t *testing.T) {
	s := newSnippetSite(t, map[string][]string{"openai": {"gpt-5", "text-embedding"}, "anthropic": {"claude"}})
	for allowed, unfit := range map[string][]string{
		"gpt-5":          nil,
		"claude":         nil,
		"text-embedding": {"curl", "OpenAI SDK", "Anthropic SDK", "Claude Code", "Codex CLI", "Gemini CLI"},
	} {
		made, _ := s.makeKey(allowed)
		for _, client := range unfit {
			want := client + " None of the models that you can call here works with " + client + "."
			require.Equal(t, want, made.Text(fmt.Sprintf("[data-client=%q] > *", client)))
		}
		require.Equal(t, len(unfit), made.Find("[data-client] .notice").Length(), allowed)
	}
}
