//go:build clients

package clients

import (
	"fmt"
	"net/http"
	"net/http/cookiejar"
	"net/url"
	"strings"
	"testing"

	"github.com/PuerkitoBio/goquery"
	"github.com/stretchr/testify/require"

	"github.com/stile-console/stile/e2e/harness"
	"github.com/stile-console/stile/e2e/provider"
)

// Amounts are in micro-dollars, and prices for one token.
const (
	dollar      = 1_000_000
	inputPrice  = 3
	outputPrice = 15
)

// site is Stile with one upstream, and a user who has signed in and made a key.
type site struct {
	*harness.Server
	t        *testing.T
	upstream *upstream
	user     harness.User
	browser  *http.Client
	// issued is the page that showed the key.
	issued *goquery.Document
	key    string
}

// snippet is text on a page, and where the page says that it goes.
type snippet struct{ place, code string }

func newSite(t *testing.T, api provider.API, models ...string) *site {
	upstream := newUpstream(t, api)
	return newSiteWith(t, upstream, upstream.Channel(models...))
}

func newSiteWith(t *testing.T, upstream *upstream, channel provider.Channel) *site {
	s := &site{Server: harness.Start(t), t: t, upstream: upstream}
	s.Create("/channels", channel)
	s.Create("/prices", map[string]any{
		"pattern": "*", "input_usd_micros": inputPrice * dollar, "output_usd_micros": outputPrice * dollar,
	})

	jar, err := cookiejar.New(nil)
	require.NoError(t, err)
	s.browser = &http.Client{Jar: jar, Timeout: harness.Patience}
	s.user = s.AddUser("user")
	s.submit("/login", url.Values{"username": {s.user.Name}, "password": {harness.Password}})
	s.issued = s.submit("/tokens", url.Values{"name": {"Agent"}})
	s.key = s.issued.Find("[data-reveal] input[readonly]").AttrOr("value", "")
	require.NotEmpty(t, s.key)
	return s
}

func (s *site) fund(amount int64) {
	body := map[string]any{"usd_micros": amount, "reason": "Test funds"}
	s.Admin(http.MethodPost, fmt.Sprintf("/users/%d/balance", s.user.ID), body)
}

func (s *site) submit(path string, form url.Values) *goquery.Document {
	s.t.Helper()
	response, err := s.browser.PostForm(s.URL+path, form)
	require.NoError(s.t, err)
	return s.read(response)
}

func (s *site) visit(path string) *goquery.Document {
	s.t.Helper()
	response, err := s.browser.Get(s.URL + path)
	require.NoError(s.t, err)
	return s.read(response)
}

func (s *site) read(response *http.Response) *goquery.Document {
	s.t.Helper()
	defer response.Body.Close()
	require.Equal(s.t, http.StatusOK, response.StatusCode)
	page, err := goquery.NewDocumentFromReader(response.Body)
	require.NoError(s.t, err)
	return page
}

func (s *site) snippets(page *goquery.Document, client string) []snippet {
	s.t.Helper()
	var snippets []snippet
	for _, figure := range page.Find(fmt.Sprintf("[data-client=%q] figure", client)).EachIter() {
		place := strings.TrimSpace(figure.Find("figcaption").Contents().Not("button").Text())
		snippets = append(snippets, snippet{place: place, code: figure.Find("pre").Text()})
	}
	require.NotEmpty(s.t, snippets, client)
	return snippets
}

func (s *site) balance() int64 {
	return s.Admin(http.MethodGet, fmt.Sprintf("/users/%d/balance", s.user.ID), nil).JSON("balance_usd_micros").Int()
}

// requireCharged holds the books to what the upstream reported, for a user who began with a dollar.
func (s *site) requireCharged(models ...string) {
	s.t.Helper()
	answered := s.upstream.Exchanges()
	events := s.Call(s.key, http.MethodGet, "/api/usage/events", nil).JSON("events.@reverse").Array()
	require.Len(s.t, answered, len(models))
	require.Len(s.t, events, len(models))

	var spent int64
	for i, event := range events {
		usage := answered[i].Answer.Usage
		cost := usage.Input*inputPrice + usage.Output*outputPrice
		require.Equal(s.t, models[i], event.Get("model").Str)
		require.Equal(s.t, "committed", event.Get("state").Str)
		require.Equal(s.t, usage.Input, event.Get("input_tokens").Int())
		require.Equal(s.t, usage.Output, event.Get("output_tokens").Int())
		require.Equal(s.t, cost, event.Get("usd_micros").Int())
		require.False(s.t, event.Get("estimated").Bool())
		spent += cost
	}
	require.Equal(s.t, dollar-spent, s.balance())
	s.Run("check")
}

func (s *site) requireAnswered(ended outcome) {
	s.t.Helper()
	require.Empty(s.t, s.upstream.Refusals())
	require.NoError(s.t, ended.err)
	require.Equal(s.t, s.upstream.finalAnswer(), ended.stdout)
}
