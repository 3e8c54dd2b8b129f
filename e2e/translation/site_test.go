package translation

import (
	"fmt"
	"net/http"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"
	"github.com/tidwall/gjson"

	"github.com/stile-console/stile/e2e/harness"
	"github.com/stile-console/stile/e2e/provider"
)

// Prices are in micro-dollars for one token. They differ, so that a count in the wrong place changes the charge.
const (
	million         = 1_000_000
	inputPrice      = 3
	cacheReadPrice  = 1
	cacheWritePrice = 5
	outputPrice     = 17
)

// target is a model behind an API.
type target struct {
	api   provider.API
	model string
}

func (t target) String() string { return string(t.api) + ":" + t.model }

var (
	chatGPT4o   = target{provider.Chat, "gpt-4o"}
	chatGPT5    = target{provider.Chat, "gpt-5"}
	deepSeek    = target{provider.Chat, "deepseek-reasoner"}
	responses4o = target{provider.Responses, "gpt-4o"}
	responses5  = target{provider.Responses, "gpt-5"}
	olderClaude = target{provider.Messages, "claude-sonnet-4-5"}
	newerClaude = target{provider.Messages, "claude-opus-4-7"}
	olderGemini = target{provider.Gemini, "gemini-2.5-flash"}
	newerGemini = target{provider.Gemini, "gemini-3-pro-preview"}

	oneOfEachAPI = []target{deepSeek, responses5, newerClaude, newerGemini}
	otherModels  = []target{chatGPT4o, chatGPT5, responses4o, olderClaude, olderGemini}
	everyTarget  = slices.Concat(oneOfEachAPI, otherModels)
)

// site is a running Stile with one caller.
type site struct {
	*harness.Server
	key    string
	served int
}

// upstream is a fake behind a channel.
type upstream struct {
	*provider.Server
	target
	// name is what callers ask for. It tells nothing of the model, which the channel maps it to.
	name string
}

func newSite(t *testing.T) *site {
	t.Parallel()
	s := &site{Server: harness.Start(t)}
	s.Create("/prices", map[string]any{
		"pattern":                "*",
		"input_usd_micros":       inputPrice * million,
		"cache_read_usd_micros":  cacheReadPrice * million,
		"cache_write_usd_micros": cacheWritePrice * million,
		"output_usd_micros":      outputPrice * million,
	})
	s.key = s.AddCaller(1000 * million).Key
	return s
}

func (s *site) newName() string {
	s.served++
	return fmt.Sprint("served-", s.served)
}

func (s *site) serve(t *testing.T, to target) upstream { return s.serveAs(t, to, s.newName(), 0) }

func (s *site) serveAs(t *testing.T, to target, name string, priority int) upstream {
	fake := provider.Start(t, to.api)
	channel := fake.Channel(name)
	channel.ModelMap = map[string]string{name: to.model}
	channel.Priority = priority
	s.Create("/channels", channel)
	return upstream{Server: fake, target: to, name: name}
}

func (u upstream) lastExchange(t *testing.T) provider.Exchange {
	t.Helper()
	exchanges := u.Exchanges()
	require.NotEmpty(t, exchanges, "no request was accepted; refused: %q", u.Refusals())
	return exchanges[len(exchanges)-1]
}

func (s *site) lastEvent() gjson.Result {
	return s.Call(s.key, http.MethodGet, "/api/usage/events?limit=1", nil).JSON("events.0")
}

// requireBooked holds an event to the upstream's own usage.
func requireBooked(t *testing.T, event gjson.Result, from, to provider.API, usage provider.Usage) {
	t.Helper()
	cost := usage.Uncached()*inputPrice + usage.CacheRead*cacheReadPrice + usage.CacheWrite*cacheWritePrice +
		usage.Output*outputPrice
	require.Equal(t, "committed", event.Get("state").Str, event.Raw)
	require.Equal(t, cost, event.Get("usd_micros").Int(), event.Raw)
	require.False(t, event.Get("estimated").Bool(), event.Raw)
	if from == to {
		require.False(t, event.Get("translation").IsObject(), event.Raw)
		return
	}
	require.Equal(t, string(from), event.Get("translation.from").Str, event.Raw)
	require.Equal(t, string(to), event.Get("translation.to").Str, event.Raw)
}

// eachWay runs a test once streamed and once not.
func eachWay(t *testing.T, name string, test func(t *testing.T, stream bool)) {
	for _, stream := range []bool{false, true} {
		t.Run(name+"/"+wayName(stream), func(t *testing.T) { test(t, stream) })
	}
}

func wayName(stream bool) string {
	if stream {
		return "streamed"
	}
	return "whole"
}

func pairName(from provider.API, to target) string { return fmt.Sprintf("%s>%s", from, to) }
