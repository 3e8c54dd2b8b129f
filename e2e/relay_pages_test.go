package e2e

import (
	"net/http"
	"net/http/httptest"
	"os"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/stile-console/stile/e2e/harness"
	"github.com/stile-console/stile/internal/dialect/echoapi"
)

func chatBody(prompt string, stream bool) string {
	body := `{"model":"gpt","max_tokens":10,"messages":[{"role":"user","content":"` + prompt + `"}]`
	if stream {
		body += `,"stream":true`
	}
	return body + "}"
}

func TestTheRelaysPagesFromAChannelToOneCallsArithmetic(t *testing.T) {
	t.Parallel()
	s, upstream := harness.Start(t), httptest.NewServer(http.HandlerFunc(moodyEcho))
	t.Cleanup(upstream.Close)
	root, user := s.SignIn(s.AddUser("root").Name).Expect(422), s.AddUser("user")
	s.CoverCalls(user.ID, 100)

	root.Visit("/admin/channels")
	root.Click("Add a channel")
	root.Fill("Name", "Wholesale", "Base URL", "http://10.0.0.1", "Keys", "upstream-key", "Models", "gpt")
	root.Click("Add")
	root.Sees("add its range to STILE_ALLOW_PRIVATE")
	root.Fill("Base URL", upstream.URL)
	root.Click("Fetch the upstream's models")
	root.Sees("Models that the upstream lists: 3")
	require.Equal(t, "gpt\necho\necho-embedding\necho-mini", root.Value("Models"))
	root.Submit("Add")
	root.Click("Test")
	root.Sees("Key 1 works: gpt answered in")

	root.Visit("/admin/models")
	root.Must(root.Page.Locator("#unpriced li:has(> span:text-is('gpt')) > button").Click())
	root.Fill("Input", "1", "Output", "$10.00")
	root.Submit("Save")
	root.Fill("Model name", "gpt")
	root.Must(root.That("#lookup ol:first-of-type li").ToContainText("Wholesale"))
	root.Must(root.That("#lookup ol:last-of-type li").ToContainText("Translated to Chat Completions"))

	b := s.SignIn(user.Name)
	b.Visit("/tokens")
	b.Click("Make a key")
	b.Fill("Name", "Laptop")
	b.Click("Make the key")
	key := b.Value("API key")
	root.Visit("/admin/channels")
	for _, call := range []struct {
		prompt string
		status int
	}{{"one two three", 200}, {"CRASH", 502}} {
		require.Equal(t, call.status, s.Call(key, http.MethodPost, "/v1/chat/completions", chatBody(call.prompt, false)).Status)
	}

	b.Visit("/usage")
	b.Must(b.That("[data-window='5h']").ToContainText("$0.000033 of $0.0001"))
	b.Must(b.That("[data-window='5h'] progress").ToHaveAttribute("value", "33"))
	b.Must(b.That(".chart rect").ToHaveCount(1))
	b.Must(b.That("[data-event]").ToHaveCount(2))
	b.Choose("Any state", "Committed")
	b.Must(b.That("[data-event]").ToHaveCount(1))
	require.Contains(t, b.Path(), "state=committed")
	download, err := b.Page.ExpectDownload(func() error {
		b.Click("Export CSV")
		return nil
	})
	b.Must(err)
	path, err := download.Path()
	b.Must(err)
	exported, err := os.ReadFile(path)
	b.Must(err)
	require.Regexp(t, "^\ufefftime.*\r\n.*,gpt,committed,plan,3,0,0,3,0.000033,.*,Laptop\r\n$", string(exported))
	b.Must(b.Page.Locator("[data-event] a").Click())
	b.Must(b.That("[data-line=output]").ToContainText("× $10.00"))
	b.Must(b.That("main").Not().ToContainText("Wholesale"))

	// The page of channels has stayed open meanwhile.
	root.Sees("Key 1 cools down until")
	root.Visit("/admin/usage")
	root.Submit(user.Name)
	require.Equal(t, user.Name, root.Value("Username"))
	root.Must(root.Page.Locator("[data-event]:has-text('Void') a").Click())
	root.Must(root.That("tr:has-text('Wholesale')").ToContainText("HTTP 500"))
}

// gatedWriter holds a stream back where the word WAIT would go out, until the gate opens or the call ends.
type gatedWriter struct {
	http.ResponseWriter
	gate, ended <-chan struct{}
}

func (w gatedWriter) Write(data []byte) (int, error) {
	if strings.Contains(string(data), "WAIT") {
		select {
		case <-w.gate:
		case <-w.ended:
		}
	}
	return cutWriter{w.ResponseWriter}.Write(data)
}

func gatedEcho(gate <-chan struct{}) http.HandlerFunc {
	return func(w http.ResponseWriter, r *http.Request) {
		echoapi.Upstream{}.ServeHTTP(gatedWriter{w, gate, r.Context().Done()}, r)
	}
}

func TestChatStreamsStopsAndKeepsConversations(t *testing.T) {
	s := harness.Start(t)
	s.Serves(gatedEcho(nil))
	caller := s.AddCaller(0)
	b := s.SignIn(caller.Name).Expect(402)
	b.Visit("/chat")
	b.Choose("Model", "gpt")
	b.Fill("Message", "**Bold** <img src=x onerror=alert(1)> [link](javascript:alert(1))")
	b.Click("Send")
	b.Sees("of your balance is free")
	s.CoverCalls(caller.ID, 1_000_000)
	b.Must(b.Field("Message").Press("Enter"))
	b.Must(b.That("#messages[aria-busy=false] .markdown").ToHaveText("Bold <img src=x onerror=alert(1)> link"))
	b.Must(b.That("#messages strong").ToHaveText("Bold"))
	b.Must(b.That("#messages img, #messages a[href^=javascript]").ToHaveCount(0))
	require.Equal(t, int64(55), lastCost(s, caller))

	b.Choose("Model", "claude")
	b.Fill("Message", "this comes first WAIT and this never")
	b.Click("Send")
	b.Must(b.That("[data-role=assistant]:last-child .markdown").ToHaveText("this comes first"))
	b.Click("Stop")
	b.Sees("This answer was stopped.")
	harness.Eventually(t, "the stopped answer is kept", func() bool {
		b.Visit(b.Path())
		text, err := b.Page.Locator("[data-role=assistant]:last-child").InnerText()
		return err == nil && strings.Contains(text, "this comes first")
	})
	require.Equal(t, int64(17+10*5), lastCost(s, caller), "the reported input, and 17 bytes of output by estimate")

	b.Fill("Message", "this breaks HERE")
	b.Click("Send")
	b.Sees("broke off before its end")
	b.Click("Delete")
	b.Submit("Confirm")
	b.Sees("Your conversations are kept here until you delete them.")
}
