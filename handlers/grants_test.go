package handlers_test

import (
	"fmt"
	"net/http"
	"net/url"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/stile-console/stile/handlers/handlertest"
	"github.com/stile-console/stile/models/access"
	"github.com/stile-console/stile/models/node"
	"github.com/stile-console/stile/models/plan"
)

func TestTheGrantsAPIRefusesBadInputWhole(t *testing.T) {
	s := handlertest.New(t)
	user := s.AddUser(t, "otter")
	tokyo, e := s.AddNode(t, "Tokyo", node.VLESS, node.VLESS, node.Shadowsocks)
	path := fmt.Sprintf("/api/admin/users/%d/grants", user.ID)
	put := func(format string, args ...any) *handlertest.Reply {
		return s.Token().JSON(http.MethodPut, path, fmt.Sprintf(format, args...))
	}
	saved := put(`{"items":[{"endpoint_id":%d,"note":" mine "},{"endpoint_id":%[1]d}]}`, e[1].ID).Is(http.StatusOK)
	require.JSONEq(t, fmt.Sprintf(`[{"endpoint_id":%d,"node_id":%d,"protocol":"vless","paused":false,"note":"mine","expires_at":null}]`, e[1].ID, tokyo.ID), saved.JSON("items").Raw)

	for _, c := range []struct {
		field string
		reply *handlertest.Reply
	}{
		{"items", put(`{}`)},
		{"items", put(`{"items":null}`)},
		{"endpoint_id", put(`{"items":[{"endpoint_id":%d},{"endpoint_id":999}]}`, e[2].ID)},
		{"endpoint_id", put(`{"items":[{"endpoint_id":%d},{"endpoint_id":%d}]}`, e[0].ID, e[1].ID)},
		{"note", put(`{"items":[{"endpoint_id":%d,"note":"a\nb"}]}`, e[0].ID)},
		{"group_name", put(`{"items":[],"group_name":"apxdg"}`)},
	} {
		require.Equal(t, c.field, c.reply.Is(http.StatusBadRequest).FaultField())
	}
	put(`{"items":[],"version":"stale"}`).Is(http.StatusConflict)
	require.Equal(t, saved.Body, put("%s", s.Token().Get(path).Body).Is(http.StatusOK).Body, "nothing changed, and a reply can be sent back")

	s.Token().JSON(http.MethodDelete, fmt.Sprintf("/api/admin/nodes/%d/endpoints/%d", tokyo.ID, e[1].ID), nil).Is(http.StatusNoContent)
	require.Equal(t, e[0].ID, s.Token().Get(path).JSON("items.0.endpoint_id").Int(), "a deleted pick falls back to the oldest")
	require.Equal(t, "[]", put(`{"items":[]}`).JSON("items").Raw)
	s.Token().Get("/api/admin/users/999/grants").Is(http.StatusNotFound)
}

func TestAStaleApplyChangesNothingAndShowsWhatMoved(t *testing.T) {
	s := handlertest.New(t)
	user := s.AddUser(t, "otter")
	tokyo, lapsing := s.AddNode(t, "Tokyo", node.VLESS)
	_, wanted := s.AddNode(t, "Osaka", node.VLESS, node.Trojan)
	s.Subscribe(t, access.OfTeam(s.AddTeam(t, "riverbank", user).ID), s.AddPlan(t, "pro", plan.Input{TermDays: new(1), Template: &plan.Template{NodeIDs: []int64{tokyo.ID}}}))
	path := fmt.Sprintf("/admin/users/%d/node-quotas", user.ID)
	page := s.Root().Get(path)
	require.Equal(t, "Inherited until 11 Mar 2026", page.Words("td:has([name=cell][checked])"))
	require.Equal(t, 9, strings.Count(page.Text("#matrix"), "No endpoint"))
	require.NotRegexp(t, "(?i)group|team|riverbank", page.Text("main"))
	apply := func(from *handlertest.Reply, cells ...node.Endpoint) *handlertest.Reply {
		form := []string{"version", from.Find("[name=version]").AttrOr("value", ""), "marks", from.Find("[name=marks]").AttrOr("value", "")}
		for _, endpoint := range cells {
			form = append(form, "cell", fmt.Sprint(endpoint.ID))
		}
		return s.Root().HX().Post(path, form...)
	}

	s.Clock.Advance(oneDay)
	refused := apply(page, lapsing[0], wanted[1]).Is(http.StatusConflict)
	require.Equal(t, "Tokyo VLESS changed, and the user does not have it now.", refused.Text("#moved li"))
	require.Equal(t, "Osaka Trojan", refused.Find("[name=cell][checked]").AttrOr("aria-label", ""), "the admin's own tick is kept")
	require.Empty(t, s.Entries(user, "raw"))

	require.Equal(t, "1 entry", apply(refused, wanted[1]).Is(http.StatusOK).Text("#entry-count"))
	require.Equal(t, "Osaka Trojan", s.Entries(user, "raw")[0].Name)
}

func TestAQuotaIsReadAsPeopleTypeIt(t *testing.T) {
	s := handlertest.New(t)
	user := s.AddUser(t, "otter")
	tokyo, _ := s.AddNode(t, "Tokyo", node.VLESS)
	base := fmt.Sprintf("/admin/users/%d/node-quotas", user.ID)
	save := func(typed string) *handlertest.Reply {
		return s.Root().HX().Post(fmt.Sprint(base, "/", tokyo.ID), "quota_limit_bytes", typed, "quota_reset_source", "")
	}
	reading := func(typed string) string {
		return s.Root().HX().Get(base + "/reading?quota_limit_bytes=" + url.QueryEscape(typed)).Text("body")
	}
	stored := func() string { return s.Token().Get("/api" + base).JSON("items.0.quota_limit_bytes").Raw }
	for typed, want := range map[string]string{
		"10GiB": "10737418240", "10 gb": "10737418240", "1.5G": "1610612736", "1,5 GB": "1610612736", "2T": "2199023255552", "512": "536870912", "0": "0", " ": "null",
	} {
		save(typed).Is(http.StatusOK)
		require.Equal(t, want, stored(), typed)
	}
	require.Equal(t, "Understood as 1.5 GiB, or 1,610,612,736 bytes.", reading("1,5 GB"))
	require.Contains(t, save("512").Text("[data-quota]"), "0 B of 512 MiB")
	for typed, reason := range map[string]string{"1,500 GB": "ambiguous", "-1G": "negative", "10 parsecs": "not a unit", "9999 PiB": "largest"} {
		refused := save(typed).Is(http.StatusUnprocessableEntity)
		require.Equal(t, "quota_limit_bytes", refused.FaultField())
		require.Contains(t, refused.Text(".fault"), reason)
		require.Contains(t, reading(typed), reason)
	}
	require.Equal(t, "536870912", stored())

	put := func(body string) *handlertest.Reply {
		return s.Token().JSON(http.MethodPut, fmt.Sprint("/api", base, "/", tokyo.ID), body)
	}
	for _, body := range []string{`{}`, `{"quota_limit_bytes":-1}`, `{"quota_limit_bytes":"1G"}`, `{"quota_limit_bytes":1,"quota_reset_source":"plan"}`} {
		put(body).Is(http.StatusBadRequest)
	}
	require.Equal(t, "reset_time_zone", s.Root().HX().Post(base+"/cycle", "reset_day", "31", "reset_time_zone", "Mars/Base").FaultField())
	s.Root().Post(base+"/cycle", "reset_day", "31", "reset_time_zone", "Asia/Tokyo").Done()
	require.JSONEq(t, `[9,9,"user","2026-03-30T15:00:00Z"]`, put(`{"quota_limit_bytes":9}`).JSON("[quota_limit_bytes,remaining_bytes,quota_reset_source,cycle_end_at]").Raw)

	cycle := fmt.Sprintf("/api/admin/users/%d/quota-cycle", user.ID)
	s.Token().JSON(http.MethodPut, cycle, `{"reset_day":0}`).Is(http.StatusOK)
	require.JSONEq(t, `{"reset_day":0,"reset_time_zone":""}`, s.Token().Get(cycle).Body)
	s.Token().JSON(http.MethodDelete, cycle, nil).Is(http.StatusNoContent)
	s.Token().Get(cycle).Is(http.StatusNotFound)
	s.Token().JSON(http.MethodPut, "/api"+base+"/999", `{"quota_limit_bytes":1}`).Is(http.StatusNotFound)
}

func TestTheMatrixIsReadOnlyWhileOnlyViewingIsAllowed(t *testing.T) {
	s := handlertest.New(t)
	user := s.AddUser(t, "otter")
	_, endpoints := s.AddNode(t, "Tokyo", node.VLESS)
	s.Tick(t, user, endpoints...)
	s.Token().JSON(http.MethodPatch, "/api/admin/policy", `{"operationalMode":"maintenance"}`).Is(http.StatusOK)
	page := s.Root().Get(fmt.Sprintf("/admin/users/%d/node-quotas", user.ID)).Is(http.StatusOK)
	require.Equal(t, 1, page.Find("fieldset[disabled] [name=cell][checked]").Length())
	require.Zero(t, page.Find("main [hx-post], main [hx-get]").Length())
}
