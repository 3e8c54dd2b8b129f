package console_test

import (
	"encoding/csv"
	"fmt"
	"net/http"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/stile-console/stile/handlers/handlertest"
	"github.com/stile-console/stile/internal/money"
	"github.com/stile-console/stile/models/account"
	"github.com/stile-console/stile/models/plan"
)

func TestUsageShowsTheSameFiguresAsTheAPIAndNoChannel(t *testing.T) {
	s := handlertest.New(t)
	s.ServeEcho()
	user := s.NewUser("ann")
	s.Cover(t, user.User.ID, plan.Limits{Spend5h: new(money.Cent)})
	laptop, formula := s.AddKey(t, user.User.ID, "laptop"), s.AddKey(t, user.User.ID, "=1+1")
	s.Ask(laptop.Secret, "echo", "one two three").Is(200)
	s.Clock.Advance(time.Minute)
	s.Ask(formula.Secret, "claude-echo", "one").Is(200)

	windows := s.Bearer(laptop.Secret).Get("/api/usage/windows").Is(200)
	require.JSONEq(t, windows.Body, user.Get("/api/usage/windows").Body)
	require.JSONEq(t, `{"window":"5h","since":"2026-03-10T07:01:00Z","committed_usd_micros":4,"reserved_usd_micros":0,"limit_usd_micros":10000,"remaining_usd_micros":9996}`, windows.JSON("windows.0").Raw)
	page := user.Get("/usage")
	require.Contains(t, page.Text("[data-window='5h'] p"), "$0.000004 of $0.01 $0.009996 left. More comes free from 10 Mar 2026, 17:00.")
	require.Equal(t, 1, page.Find("[data-window] progress").Length())

	for query, want := range map[string]int{"": 2, fmt.Sprint("key=", laptop.ID): 1, "model=echo": 1, "state=void": 0, "state=committed": 2, "to=2026-03-09": 0, "from=10+March+2026": 2} {
		require.Equal(t, want, user.Get("/usage?"+query).Is(200).Find("[data-event]").Length(), query)
	}
	for query, field := range map[string]string{"from=2026-03-10&to=2026-03-01": "to", "from=soon": "from", "state=paid": "state", "from=1980-01-01": "from"} {
		require.Equal(t, field, user.HX().Get("/usage?"+query).Is(422).FaultField())
	}

	link := user.Get("/usage?model=echo").Find("[data-event] a").AttrOr("href", "")
	event := user.Get(link).Is(200)
	require.Contains(t, event.Words("[data-lines]"), "Input, not cached 3 × $0.15 a million $0.00000045")
	require.Contains(t, event.Words("[data-lines]"), "Output 3 × $0.60 a million $0.0000018 Total, rounded up to a millionth of a dollar $0.000003")
	export := user.Get("/usage/export").Is(200)
	require.NotContains(t, page.Body+event.Body+export.Body+user.Get("/models").Body, handlertest.EchoChannel)
	rows, err := csv.NewReader(strings.NewReader(export.Body)).ReadAll()
	require.NoError(t, err)
	require.Len(t, rows, 3)
	require.Equal(t, []string{"2026-03-10 12:01:00", "0.000001", "'=1+1"}, []string{rows[1][0], rows[1][9], rows[1][12]})

	other := s.NewUser("bob")
	other.Get(link).Is(404)
	require.Empty(t, other.Get("/api/usage/events").JSON("events").Array())
	require.Zero(t, other.Get(fmt.Sprint("/usage?key=", laptop.ID)).Find("[data-event]").Length())
	s.Token().Get("/api/usage/windows").Is(401)
}

func TestUsageDaysAreTheReaders(t *testing.T) {
	s := handlertest.New(t)
	s.ServeEcho()
	root := s.Root()
	s.Ask(s.AddKey(t, root.User.ID, "k").Secret, "echo", "hi").Is(200)
	_, err := s.Accounts.Update(t.Context(), root.User.ID, account.Input{TimeZone: new("Pacific/Auckland")})
	require.NoError(t, err)
	require.Contains(t, root.Get("/usage").Text("rect title"), "11 Mar · echo: $0.000001")
	require.Zero(t, root.Get("/usage?to=2026-03-10").Find("[data-event]").Length())
	require.LessOrEqual(t, root.Get("/usage?from=2020-01-01").Is(200).Find("figure tr").Length(), 100, "a long range has fewer, wider bars")
}

func TestUsageEventsArePaged(t *testing.T) {
	s := handlertest.New(t)
	s.ServeEcho()
	secret := s.AddKey(t, s.Root().User.ID, "k").Secret
	for range 3 {
		s.Ask(secret, "echo", "hi").Is(200)
	}
	client := s.Bearer(secret)
	first := client.Get("/api/usage/events?limit=2").Is(200)
	require.Equal(t, "[3,2]", first.JSON("events.#.id").Raw)
	last := client.Get("/api/usage/events?limit=5000&before_id=" + first.JSON("next_before_id").Raw)
	require.Equal(t, "[1] null", last.JSON("events.#.id").Raw+" "+last.JSON("next_before_id").Raw)
	for _, query := range []string{"limit=0", "limit=-1", "limit=x", "before_id=0"} {
		client.Get("/api/usage/events?" + query).Is(http.StatusBadRequest)
	}
}

func TestAKeyIsShownOnceWithSnippetsAndBelongsToItsOwner(t *testing.T) {
	s := handlertest.New(t)
	s.ServeEcho()
	user := s.NewUser("ann")
	s.Fund(t, user.User.ID, money.Dollar)
	for field, value := range map[string]string{"spend_cap_usd_micros": "-1", "addresses": "office", "expires_at": "2020-01-01", "name": " "} {
		require.Equal(t, field, user.HX().Post("/tokens", field, value, "name", "k").Is(422).FaultField())
	}
	made := user.HX().Post("/tokens", "name", "<b>laptop", "spend_cap_usd_micros", "$0.50", "models", "echo, claude-*").Is(200)
	secret := made.Find("input[readonly]").AttrOr("value", "")
	require.Equal(t, 6, strings.Count(made.Text("pre"), secret))
	require.Contains(t, made.Text("pre"), `ANTHROPIC_MODEL='claude-echo'`)
	require.Contains(t, made.Text("pre"), `wire_api = "responses"`)
	s.Ask(secret, "echo", "hi").Is(200)

	list := user.Get("/tokens")
	require.NotContains(t, list.Body, secret)
	require.Contains(t, list.Text("tbody td"), "<b>laptop sk-…"+secret[len(secret)-4:]+" ActiveSome models $0.000001 of $0.50 10 Mar 2026, 12:00")
	other := s.NewUser("bob")
	other.Get("/tokens/1").Is(404)
	other.Post("/tokens/1", "name", "mine").Is(404)
	other.Post("/tokens/1/delete").Is(404)
	user.Post("/tokens/1", "name", "laptop", "status", "disabled").Done()
	s.Ask(secret, "echo", "hi").Is(401)
	user.Post("/tokens/1/delete").Done()
	require.Contains(t, user.Get("/usage").Text("[data-event]"), "Deleted key")
	require.Contains(t, user.Get("/usage/statement").Text("td"), "Calls -$0.000001 $0.999999")
}

func TestModelsListsWhatCanBeCalled(t *testing.T) {
	s := handlertest.New(t)
	s.ServeEcho()
	user := s.NewUser("ann")
	require.Equal(t, "claude-echo Balance $0.15 $0.60 $0.15 $0.15 Anthropic Copy", user.Get("/models?q=CLAUDE").Text("td"))
	require.NotContains(t, user.Get("/models?api=openai").Text("td"), "claude")
	require.NotContains(t, user.Get("/models").Text("td"), "unpriced")
}
