package sweep

import (
	"net/http"
	"net/url"
	"slices"
	"strings"
	"testing"

	"github.com/PuerkitoBio/goquery"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/stile-console/stile/handlers/handlertest"
	"github.com/stile-console/stile/models/modeltest"
)

const markup = `"'></textarea><b planted>[x](javascript:x)<script>x</script>`

const textFields = "textarea, input:not([type=hidden], [type=checkbox], [type=radio], [type=file], [type=password], [readonly])"

// freeText names the columns that hold what people type, in whichever table.
var freeText = []string{
	"name", "username", "email", "note", "subject", "body", "title", "description", "instructions", "message", "reason", "batch", "author", "content",
	"user_agent", "actor_name", "created_by", "plan_name", "method_name", "redeemed_by", "reference", "model", "pattern", "host", "slug", "address",
}

func assertInert(t *testing.T, where string, page *goquery.Selection) {
	t.Helper()
	assert.Zero(t, page.Find(`[planted], script:not([src]), [href^="javascript:"]`).Length(), "markup came alive on %s", where)
}

func TestMarkupTypedIntoAnyFieldStaysText(t *testing.T) {
	s := demoSite(t)
	type form struct {
		client *handlertest.Client
		page   string
		fields *goquery.Selection
	}
	forms := map[string]form{}
	s.crawlAsEveryone(1, func(client *handlertest.Client, path string, page *goquery.Selection) {
		for _, element := range page.Find("form").EachIter() {
			forms[element.AttrOr("method", "get")+" "+element.AttrOr("action", path)] = form{client, path, element}
		}
	})
	planted := 0
	for key, found := range forms {
		method, action, _ := strings.Cut(key, " ")
		for _, field := range found.fields.Find(textFields).EachIter() {
			values := valuesOf(found.fields)
			values.Set(field.AttrOr("name", ""), markup)
			var reply *handlertest.Reply
			if method == "post" {
				reply = found.client.HX().Do(http.MethodPost, action, "application/x-www-form-urlencoded", strings.NewReader(values.Encode()))
			} else {
				reply = found.client.Get(action + "?" + values.Encode())
			}
			assert.NotEqual(t, http.StatusInternalServerError, reply.Status, "%s on %s", key, found.page)
			assertInert(t, key, reply.Find("html"))
			planted++
		}
	}
	require.Greater(t, planted, 150)
	s.requireInertEverywhere(20)
}

func TestMarkupStoredInAnyColumnStaysText(t *testing.T) {
	s := demoSite(t)
	tables, err := s.DB.Tables(t.Context())
	require.NoError(t, err)
	for _, table := range tables {
		var columns []string
		require.NoError(t, s.DB.Read(t.Context()).Raw("SELECT name FROM pragma_table_info(?) WHERE type = 'TEXT'", table).Scan(&columns).Error)
		for _, column := range columns {
			if slices.Contains(freeText, column) && table != "app_settings" {
				s.Database.Exec(t, "UPDATE "+table+" SET "+column+" = "+column+" || ?", markup)
			}
		}
	}
	s.Database.Exec(t, "REPLACE INTO app_settings (name, value) VALUES ('site_name', ?), ('maintenance_message', ?)", markup, markup)
	// A second process has nothing cached.
	s.Server = handlertest.Over(t, modeltest.Open(t, s.Database.Replica(t), inDevelopment))
	s.requireInertEverywhere(60)
}

func (s *site) requireInertEverywhere(atLeastOn int) {
	shown := 0
	s.crawlAsEveryone(3, func(_ *handlertest.Client, path string, page *goquery.Selection) {
		assertInert(s.t, path, page)
		if strings.Contains(page.Find("main").Text(), "<b planted>") {
			shown++
		}
	})
	require.Greater(s.t, shown, atLeastOn, "the markup should be there, as text")
}

// valuesOf fills a form in as a browser would send it, with something in each field that must not be empty. It sends no version, which the posts outdate.
func valuesOf(form *goquery.Selection) url.Values {
	values := url.Values{}
	for _, field := range form.Find("[name]:not(button, [type=file], [name=version], [type=checkbox]:not([checked]), [type=radio]:not([checked]))").EachIter() {
		value := field.AttrOr("value", field.Text())
		if field.Is("select") {
			value = field.Find("option[selected]").AttrOr("value", field.Find("option").AttrOr("value", ""))
		}
		if value == "" && field.Is("[required]") {
			value = "12345678"
		}
		values.Add(field.AttrOr("name", ""), value)
	}
	return values
}
