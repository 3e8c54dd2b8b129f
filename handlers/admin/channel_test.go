package admin_test

import (
	"fmt"
	"net/http"
	"net/http/httptest"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/stile-console/stile/handlers/handlertest"
	"github.com/stile-console/stile/internal/money"
	"github.com/stile-console/stile/models"
	"github.com/stile-console/stile/models/feature"
)

// denyingUpstream refuses every key, and quotes it.
func denyingUpstream(t *testing.T) string {
	server := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		w.WriteHeader(http.StatusUnauthorized)
		_, _ = fmt.Fprintf(w, `{"error":{"message":"Wrong: %s"}}`, r.Header.Get("Authorization"))
	}))
	t.Cleanup(server.Close)
	return server.URL
}

func TestTheChannelFormTestsFetchesAndNeverShowsKeys(t *testing.T) {
	s := handlertest.New(t)
	working, root := s.ServeEcho(), s.Root().HX()
	form := func(pairs ...string) []string {
		return slices.Concat(pairs, []string{"name", "Mine", "kind", "openai", "base_url", denyingUpstream(t), "keys", "first-secret\r\nsecond-secret\n", "models", "echo", "priority", "5"})
	}
	refused := root.Post("/admin/channels", form("base_url", "http://10.0.0.1")...).Is(422)
	require.Equal(t, "base_url", refused.FaultField())
	require.Contains(t, refused.Body, "STILE_ALLOW_PRIVATE")
	for field, value := range map[string]string{"keys": "", "models": ",", "model_map": "a b", "rpm": "-1", "priority": "high"} {
		require.Equal(t, field, root.Post("/admin/channels", form(field, value)...).Is(422).FaultField())
	}
	require.Contains(t, root.Post("/admin/channels/models", form()...).Is(422).Text(".fault"), "HTTP 401: Wrong: Bearer [key]")
	require.Equal(t, "mine echo echo-embedding echo-mini", root.Post("/admin/channels/models", form("base_url", working, "models", "mine\necho")...).Is(200).Text("textarea"))

	root.Post("/admin/channels", form()...).Done()
	require.Equal(t, "Key 1 failed: HTTP 401: Wrong: Bearer [key] Key 2 failed: HTTP 401: Wrong: Bearer [key]", root.Post("/admin/channels/3/test").Text("li"))
	s.Ask(s.AddKey(t, root.User.ID, "k").Secret, "echo", "hi").Is(200)
	health := root.Get("/admin/channels").Text("#health-3 :not(div)")
	require.Contains(t, health, "Cooling down 100% errors in 15 min (2 of 2)")
	require.Contains(t, health, "Key 1 cools down until 12:00:30: HTTP 401")
	require.Contains(t, root.Get("/admin/usage/events/1").Text("td"), "Mine 2 401")
	require.Regexp(t, "^Wholesale openai ?Ready.* Mine ?Cooling down", root.Get("/admin/models?model=echo").Text("#lookup li"))
	require.Contains(t, s.Token().Get("/metrics").Body, `stile_channel_up{channel="Mine",id="3"} 0`)

	root.Post("/admin/channels/3", form("base_url", working, "keys", "", "version", "1")...).Done()
	root.Post("/admin/channels/3", form("version", "1")...).Is(409)
	require.Regexp(t, "^Key 1 works: echo answered in .* Key 2 works", root.Post("/admin/channels/3/test").Text("li"))
	for _, path := range []string{"/admin/channels", "/admin/channels/3", "/admin/audit", "/admin/usage/events/1", "/api/admin/channels", "/metrics"} {
		require.NotContains(t, s.Root().Get(path).Is(200).Body, "-secret", path)
	}
	root.Post("/admin/channels/3/delete").Done()
	require.Contains(t, root.Get("/admin/usage/events/1").Text("td"), "Deleted channel 3")
}

func TestTheEchoUpstreamServesOnlyInTestMode(t *testing.T) {
	s := handlertest.New(t, func(config *models.Config) { config.Baseline.AllowTestMode, config.Baseline.Mode = true, feature.Test })
	root := s.Root()
	root.Post("/admin/channels", "name", "Echo", "kind", "openai", "base_url", "builtin://echo", "keys", "any", "models", "echo").Done()
	root.Post("/admin/models", "pattern", "*", "input_usd_micros", "1", "output_usd_micros", "1").Done()
	secret := s.AddKey(t, root.User.ID, "k").Secret
	require.Equal(t, "hi there", s.Ask(secret, "echo", "hi there").Is(200).JSON("choices.0.message.content").Str)
	s.Token().JSON(http.MethodPatch, "/api/admin/policy", `{"operationalMode":"normal"}`).Is(200)
	s.Ask(secret, "echo", "hi").Is(404)
}

func TestPricesGroupsAndRoutesExplainThemselves(t *testing.T) {
	s := handlertest.New(t)
	s.ServeEcho()
	root := s.Root().HX()
	require.Equal(t, "unpriced", root.Get("/admin/models").Text("#unpriced li > span"))
	require.Equal(t, "output_usd_micros", root.Post("/admin/models", "pattern", "un*", "input_usd_micros", "1").Is(422).FaultField())
	root.Post("/admin/models", "pattern", " un* ", "input_usd_micros", "$2,50", "output_usd_micros", "10").Done()
	root.Post("/admin/models/2", "pattern", "un*", "cache_read_usd_micros", "0.25").Done()
	page := root.Get("/admin/models?model=unpriced")
	require.Zero(t, page.Find("#unpriced").Length())
	require.Contains(t, page.Text("#lookup"), "The price un* matches: $2.50 input, $10.00 output, $0.25 cache read, $2.50 cache write.")

	root.Post("/admin/channel-groups", "name", "Empty").Done()
	root.Post("/admin/channel-groups", "name", "Main", "channel_ids", "1").Done()
	require.Equal(t, "name", root.Post("/admin/channel-groups", "name", "Main").Is(409).FaultField())
	require.Equal(t, "group_ids", root.Post("/admin/channel-groups/routes", "pattern", "un*", "group_ids", "0").Is(422).FaultField())
	root.Post("/admin/channel-groups/routes", "pattern", "un*", "group_ids", "1", "group_ids", "0").Done()
	require.Contains(t, root.Get("/admin/models?model=unpriced").Text("#lookup p"), "The route un* limits it to its groups. No active channel serves it.")
	root.Post("/admin/channel-groups/routes/1", "pattern", "un*", "group_ids", "1", "group_ids", "2").Done()
	require.Contains(t, root.Get("/admin/channel-groups/routes").Text("td"), "Empty → Main")
	require.Contains(t, root.Get("/admin/models?model=unpriced").Text("#lookup li"), "in the group Main")
	root.Post("/admin/channel-groups/2/delete").Is(409)
	root.Post("/admin/channel-groups/routes/1/delete").Done()
	root.Post("/admin/channel-groups/2/delete").Done()
	root.Post("/admin/models/2/delete").Done()
	require.Contains(t, root.Get("/admin/models?model=unpriced").Text("#lookup"), "No price matches.")
}

func TestRootSeesUsageByUserModelAndChannel(t *testing.T) {
	s := handlertest.New(t)
	s.ServeEcho()
	root := s.Root().HX()
	for name, model := range map[string]string{"ann": "echo", "bob": "claude-echo"} {
		user := s.AddUser(t, name)
		base := fmt.Sprint("/admin/users/", user.ID)
		require.Equal(t, "reason", root.Post(base+"/balance", "usd_micros", "5").Is(422).FaultField())
		root.Post(base+"/balance", "usd_micros", "$5", "reason", "Welcome").Done()
		key := s.AddKey(t, user.ID, "k")
		s.Ask(key.Secret, model, strings.Repeat("word ", 99)+"word").Is(200)
		require.Contains(t, root.Get(base+"/usage").Text("#results td"), "Adjustment Welcome $5.00 $5.00")
		root.Post(fmt.Sprint(base, "/tokens/", key.ID, "/delete")).Done()
		s.Ask(key.Secret, model, "hi").Is(401)
	}
	page := root.Get("/admin/usage")
	require.Contains(t, page.Text("[data-window='7d']"), money.Micros(150).String())
	for _, name := range []string{"ann", "bob", "claude-echo", "Wholesale openai"} {
		require.Contains(t, page.Text("td"), name+" $0.000075 Unknown Unknown $0.00 $0.000075 1 200 0")
	}
	for query, want := range map[string]int{"user=ANN": 1, "user=an": 0, "channel=2": 1, "channel=2&user=ann": 0, "model=echo": 1, "q=" + page.Find("[data-event]").AttrOr("data-event", ""): 1} {
		require.Equal(t, want, root.Get("/admin/usage?"+query).Is(200).Find("[data-event]").Length(), query)
	}
	require.Regexp(t, `,0\.000075,false,\d+,bob,Wholesale anthropic,\r\n$`, root.Get("/admin/usage/export?user=bob").Body)
	metrics := s.Token().Get("/metrics").Body
	for _, line := range []string{`stile_relay_spend_usd_micros_total{model="echo",payer="balance"} 75`, `stile_relay_call_seconds_count{model="echo"} 1`, "stile_ledger_queue 0"} {
		require.Contains(t, metrics, line)
	}
}
