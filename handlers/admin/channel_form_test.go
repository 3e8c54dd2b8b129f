package admin_test

import (
	"net/http"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/stile-console/stile/handlers/handlertest"
	"github.com/stile-console/stile/models/audit"
	"github.com/stile-console/stile/models/db"
)

// channelForm gives a valid form, in which the pairs count first. Nothing dials its address.
func channelForm(pairs ...string) []string {
	return slices.Concat(pairs, []string{
		"name", "Mine", "kind", "openai", "base_url", "http://127.0.0.1:9/gateway", "keys", "k", "models", "m",
	})
}

func TestTheChannelFormKeepsReplacesAndRemovesSecrets(t *testing.T) {
	s := handlertest.New(t)
	root := s.Root().HX()
	secrets := func() []string {
		upstream, err := s.Channels.Upstream(t.Context(), 1)
		require.NoError(t, err)
		return upstream.Secrets()
	}
	root.Post("/admin/channels", channelForm(
		"base_url", "http://127.0.0.1:9?sig=query-hush", "headers", "x-one: header-hush\r\nX-Two: Bearer token-hush",
		"proxy_url", "socks5://user-hush:proxy-hush@127.0.0.1:1080",
	)...).Done()
	all := []string{"Bearer token-hush", "header-hush", "k", "proxy-hush", "query-hush"}
	assert.Equal(t, all, secrets())
	page := root.Get("/admin/channels/1")
	assert.Equal(t, "Stored: X-One, X-Two Stored: 127.0.0.1:1080", page.Text("details[open] [data-stored]"))

	shown := page.Find("[name=base_url]").AttrOr("value", "")
	root.Post("/admin/channels/1", channelForm("base_url", shown, "headers", " ", "proxy_url", "")...).Done()
	assert.Equal(t, all, secrets())
	for _, path := range []string{"/admin/channels", "/admin/channels/1", "/admin/audit", "/api/admin/channels"} {
		assert.NotContains(t, s.Root().Get(path).Is(http.StatusOK).Body, "-hush", path)
	}

	root.Post("/admin/channels/1", channelForm("headers", `{"X-Three": "new-hush"}`, "remove_proxy", "true")...).Done()
	assert.Equal(t, []string{"k", "new-hush"}, secrets())
	root.Post("/admin/channels/1", channelForm("keys", "", "remove_headers", "true")...).Done()
	assert.Equal(t, []string{"k"}, secrets())
	assert.Zero(t, root.Get("/admin/channels/1").Find("details[open], [data-stored]").Length())

	events, err := db.All[audit.Event](s.DB.Read(t.Context()).Where("action LIKE 'channel.%'").Order("id"))
	require.NoError(t, err)
	require.Len(t, events, 4)
	assert.Equal(t, "channel.set_secrets", events[3].Action)
	for _, event := range events {
		assert.NotContains(t, event.BeforeJSON+event.AfterJSON, "-hush")
	}
}

func TestTheChannelFormShowsBodyFieldsAsItReadsThem(t *testing.T) {
	s := handlertest.New(t)
	root := s.Root().HX()
	const want = `{"a.b":"low","c":false,"d":{"e":[1,"<b>"]},"f":"5"}`
	set, drop := "a.b = low\r\n c: False\nd={\"e\": [1, \"<b>\"]}\nf = \"5\"", "x, y.z\nx"
	root.Post("/admin/channels", channelForm()...).Done()
	for range 2 {
		root.Post("/admin/channels/1", channelForm("body_set", set, "body_drop", drop)...).Done()
		saved := s.Token().Get("/api/admin/channels/1")
		assert.JSONEq(t, want, saved.JSON("body_set").Raw)
		assert.JSONEq(t, `["x","y.z"]`, saved.JSON("body_drop").Raw)
		page := root.Get("/admin/channels/1")
		set, drop = page.Find("[name=body_set]").Text(), page.Find("[name=body_drop]").Text()
	}
	root.Post("/admin/channels/1", channelForm("body_set", want, "body_drop", `["q"]`)...).Done()
	assert.JSONEq(t, `[`+want+`,["q"]]`, s.Token().Get("/api/admin/channels/1").JSON("[body_set,body_drop]").Raw)
	root.Post("/admin/channels/1", channelForm("body_set", "", "body_drop", "")...).Done()
	assert.Equal(t, `[{},[]]`, s.Token().Get("/api/admin/channels/1").JSON("[body_set,body_drop]").Raw)
}

func TestTheChannelFormRefusesBadSettingsAndSaysWhy(t *testing.T) {
	s := handlertest.New(t)
	root := s.Root().HX()
	for _, row := range []struct{ field, typed, want string }{
		{"base_url", "https://{resource}.example/v1", "Replace {resource}"},
		{"base_url", "http://127.0.0.1:9?sig=***", `No value of "sig" is stored`},
		{"base_url", "http://127.0.0.1:9?sig=hush%", "percent-encoded"},
		{"base_url", "http://ann:hush@127.0.0.1:9", "user name"},
		{"auth", "basic", "bearer, x-api-key, api-key"},
		{"headers", "X-One: 1\nhush", "line 2"},
		{"headers", "X One: hush", "not the name of a header"},
		{"headers", "host: hush", "Host describes the connection"},
		{"headers", "Transfer-Encoding: chunked", "describes the connection"},
		{"headers", "X-One: hush\nx-one: hush", "given twice"},
		{"headers", "X-One:", "Give X-One a value"},
		{"headers", `{"X-One": "hush\r\nX-Two: 2"}`, "one line"},
		{"headers", `{"X-One": 1}`, "all text"},
		{"headers", "Authorization: Bearer hush", "carries the channel's key"},
		{"body_set", "Model = dear", "routed and charged"},
		{"body_set", `{"stream_options.include_usage": false}`, "routed and charged"},
		{"body_set", "n = 8", "routed and charged"},
		{"body_set", "a = {broken", "not valid JSON"},
		{"body_set", "a = 1\na = 2", "given twice"},
		{"body_set", "a = 1\na.b = 2", "overlaps"},
		{"body_set", "temperature", "line 1"},
		{"body_drop", "stream", "routed and charged"},
		{"body_drop", "tools[0]", "not a path"},
		{"proxy_url", "ftp://ann:hush@127.0.0.1", "socks5://"},
		{"proxy_url", "http://ann:hush@10.0.0.1:3128", "STILE_ALLOW_PRIVATE"},
	} {
		refused := root.Post("/admin/channels", channelForm(row.field, row.typed)...).Is(http.StatusUnprocessableEntity)
		assert.Equal(t, row.field, refused.FaultField(), row.typed)
		assert.Contains(t, refused.Text(".fault"), row.want)
		assert.NotContains(t, refused.Body, "hush")
	}
	assert.Empty(t, s.Token().Get("/api/admin/channels").JSON("items").Array())
}

func TestTheChannelFormPreviewsTheAddressThatItSaves(t *testing.T) {
	s := handlertest.New(t)
	root := s.Root().HX()
	root.Post("/admin/channels", channelForm()...).Done()
	const host = "http://127.0.0.1:9"
	for _, row := range []struct{ kind, typed, ticked, want string }{
		{"openai", "/v2/team", "", "/v2/team/v1/chat/completions"},
		{"openai", "/v2/team", "true", "/v2/team/chat/completions"},
		{"openai", "/v2/team", "", "/v2/team/v1/chat/completions"},
		{"anthropic", "/v2/team/messages/?key=hush&api-version=1", "", "/v2/team/messages?api-version=1&key=***"},
	} {
		form := channelForm("id", "1", "kind", row.kind, "base_url", host+row.typed, "exact_url", row.ticked)
		assert.Equal(t, host+row.want, root.Post("/admin/channels/address", form...).Is(http.StatusOK).Text("code"))
		root.Post("/admin/channels/1", form...).Done()
		assert.Equal(t, host+row.want, root.Get("/admin/channels/1").Text("#channel-address code"))
	}
	unfinished := root.Post("/admin/channels/address", channelForm("base_url", "htt")...).Is(http.StatusOK)
	assert.Contains(t, unfinished.Text("p"), "starts with https://")
}
