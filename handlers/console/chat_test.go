package console_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"
	"github.com/tidwall/gjson"

	"github.com/stile-console/stile/handlers/handlertest"
	"github.com/stile-console/stile/internal/money"
)

func TestChatIsMeteredKeptAndPrivate(t *testing.T) {
	handlertest.Each(t, func(t *testing.T, s *handlertest.Server) {
		s.ServeEcho()
		user := s.NewUser("ann")
		require.Contains(t, user.HX().Post("/chat", "model", "echo", "content", "hi").Is(402).Text(".fault"), "balance")
		require.Zero(t, user.Get("/chat").Find("#results li").Length(), "a refused question starts no conversation")
		s.Fund(t, user.User.ID, money.Dollar)
		require.Equal(t, "content", user.HX().Post("/chat", "model", "echo", "content", " ").Is(422).FaultField())
		require.Equal(t, "model", user.HX().Post("/chat", "model", "echo-embedding", "content", "hi").Is(422).FaultField())

		lines := strings.Split(strings.TrimSpace(user.HX().Post("/chat", "model", "echo", "content", "**bold** <script>x</script> 你好").Is(200).Body), "\n")
		path, last := gjson.Get(lines[0], "path").Str, gjson.Parse(lines[len(lines)-1])
		require.True(t, last.Get("done").Bool())
		require.Contains(t, last.Get("answer").Str, "<strong>bold</strong> &lt;script&gt;x&lt;/script&gt; 你好")
		for _, model := range []string{"claude-echo", "echo-codex"} {
			require.Equal(t, path, user.Post(path, "model", model, "content", "from "+model).Done())
		}

		page := user.Get(path).Is(200)
		require.Equal(t, "bold <script>x</script> 你好 from claude-echo from echo-codex", page.Text(".markdown"))
		require.Equal(t, "echo-codex", page.Text("option[selected]"))
		require.NotContains(t, page.Text("option"), "embedding")
		events := user.Get("/api/usage/events")
		require.Equal(t, "[12,8,3] [2,2,3]", fmt.Sprint(events.JSON("events.#.input_tokens"), events.JSON("events.#.output_tokens")), "each turn sends the whole conversation")

		other := s.NewUser("bob")
		other.Get(path).Is(404)
		other.Post(path, "model", "echo", "content", "hi").Is(404)
		other.Post(path + "/delete").Is(404)
		user.Post(path + "/delete").Done()
		user.Get(path).Is(404)
		s.RequireSoundBooks(t)
	})
}
