package console_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/stile-console/stile/handlers/handlertest"
	"github.com/stile-console/stile/internal/dialect"
	"github.com/stile-console/stile/internal/money"
	"github.com/stile-console/stile/models/ledger"
)

func TestTranslationIsStoredAndShown(t *testing.T) {
	handlertest.Each(t, func(t *testing.T, s *handlertest.Server) {
		ann := s.NewUser("ann")
		s.Fund(t, ann.User.ID, money.Dollar)
		book := func(translation *ledger.Translation) string {
			event, err := s.Ledger.Hold(t.Context(), ledger.Request{UserID: ann.User.ID, API: "messages", Model: "m"})
			require.NoError(t, err)
			require.NoError(t, s.Ledger.Settle(event, ledger.Outcome{Charged: true, Translation: translation}))
			return fmt.Sprintf("/usage/events/%d", event.ID)
		}
		names := []string{"<b>top_k</b>", "<b>top_k</b>", strings.Repeat("长", 5000)}
		for i := range 40 {
			names = append(names, fmt.Sprint("field_", i))
		}
		passed := book(nil)
		whole := book(&ledger.Translation{From: "messages", To: "gemini"})
		trimmed := book(&ledger.Translation{From: "messages", To: "chat", LeftOut: names})

		events := ann.Get("/api/usage/events")
		assert.Len(t, events.JSON("events.0.translation.left_out").Array(), dialect.MaxLeftOut)
		assert.Less(t, len(events.JSON("events.0.translation.left_out.1").Str), 300)
		assert.JSONEq(t, `{"from":"messages","to":"gemini","left_out":[]}`, events.JSON("events.1.translation").Raw)
		assert.Equal(t, "null", events.JSON("events.2.translation").Raw)

		for _, page := range []*handlertest.Reply{ann.Get(trimmed), s.Root().Get("/admin" + trimmed)} {
			assert.Contains(t, page.Text("[data-translation]"), "Translated from Messages to Chat Completions.")
			assert.Equal(t, "<b>top_k</b>", page.Find("[data-translation] li").First().Text())
		}
		assert.Contains(t, ann.Get(whole).Text("[data-translation]"), "Nothing of the request was left out.")
		assert.Zero(t, ann.Get(passed).Find("[data-translation]").Length())
		assert.Equal(t, 2, strings.Count(ann.Get("/usage").Text("[data-event]"), "Translated"))
	})
}
