package handlers_test

import (
	"fmt"
	"net/http"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/stile-console/stile/handlers/handlertest"
	"github.com/stile-console/stile/models/access"
	"github.com/stile-console/stile/models/node"
	"github.com/stile-console/stile/models/plan"
)

func TestEveryAccessCollectionIsMadeReadChangedAndDeleted(t *testing.T) {
	handlertest.Each(t, func(t *testing.T, s *handlertest.Server) {
		api, user := s.Token(), s.AddUser(t, "otter")
		tokyo, _ := s.AddNode(t, "Tokyo")
		plan := s.AddPlan(t, "base", plan.Input{})
		for _, c := range []struct {
			path, create, field, value string
			deletion                   int
		}{
			{"/nodes", `{"name":"Osaka","host":"Osaka.Example.com"}`, "reset_day", `31`, 204},
			{fmt.Sprintf("/nodes/%d/endpoints", tokyo.ID), `{"protocol":"hysteria2","port":443}`, "paused", `true`, 204},
			{"/agents", `{"name":"Relay","host":"192.0.2.1","port_min":1000,"port_max":1001}`, "port_max", `2000`, 204},
			{"/plans", `{"name":"Pro","slug":"pro","plan_type":"relay","limits":{"spend_5h_usd_micros":5}}`, "metadata", `{"a":[1]}`, 204},
			{"/teams", fmt.Sprintf(`{"name":"River","slug":"river","owner_id":%d}`, user.ID), "status", `"suspended"`, 204},
			{"/subscriptions", fmt.Sprintf(`{"subject_type":"user","subject_id":%d,"plan_id":%d}`, user.ID, plan.ID), "expires_at", `"2027-01-01T00:00:00Z"`, 404},
			{"/entitlements", fmt.Sprintf(`{"subject_type":"user","subject_id":%d,"resource_type":"feature","resource_key":"web_chat"}`, user.ID), "expires_at", `"2027-01-01T00:00:00Z"`, 204},
		} {
			id := api.Create("/api/admin"+c.path, c.create)
			one := fmt.Sprint("/api/admin", c.path, "/", id)
			list := api.Get("/api/admin" + c.path + "?limit=1").Is(http.StatusOK)
			require.Equal(t, id, list.JSON("items.0.id").Int(), c.path)
			require.NotContains(t, list.Body, "token")

			change := fmt.Sprintf(`{%q:%s,"version":1}`, c.field, c.value)
			api.JSON(http.MethodPatch, one, change).Is(http.StatusOK)
			api.JSON(http.MethodPatch, one, change).Is(http.StatusConflict)
			api.JSON(http.MethodPatch, one, `{"colour":"red"}`).Is(http.StatusBadRequest)
			require.JSONEq(t, c.value, api.Get(one).JSON(c.field).Raw, c.path)
			if api.JSON(http.MethodDelete, one, nil).Is(c.deletion).Status == http.StatusNoContent {
				api.Get(one).Is(http.StatusNotFound)
			}
		}
	})
}

func TestBadAccessInputNamesItsField(t *testing.T) {
	s := handlertest.New(t)
	me := fmt.Sprintf(`"subject_type":"user","subject_id":%d`, s.AddUser(t, "otter").ID)
	tokyo, _ := s.AddNode(t, "Tokyo")
	for _, c := range []struct{ path, body, field string }{
		{"/nodes", `{"name":"a","host":"example.com:443"}`, "host"},
		{"/nodes", `{"name":" ","host":"example.com"}`, "name"},
		{"/agents", `{"name":"a","host":"example.com","port_min":9,"port_max":8}`, "port_max"},
		{"/plans", `{"name":"a","slug":"a b","plan_type":"relay"}`, "slug"},
		{"/plans", `{"name":"a","slug":"a","plan_type":"relay","limits":{"spend_7d_usd_micros":0}}`, "limits.spend_7d_usd_micros"},
		{"/plans", `{"name":"a","slug":"a","plan_type":"node","resource_template":{"node_ids":[999]}}`, "resource_template.node_ids"},
		{"/plans", `{"name":"a","slug":"a","plan_type":"bundle","resource_template":{"features":["admin_users"]}}`, "resource_template.features"},
		{"/plans", fmt.Sprintf(`{"name":"a","slug":"a","plan_type":"relay","resource_template":{"node_ids":[%d]}}`, tokyo.ID), "plan_type"},
		{"/teams", `{"name":"a","slug":"a","owner_id":999}`, "owner_id"},
		{"/subscriptions", `{` + me + `,"plan_id":999}`, "plan_id"},
		{"/entitlements", `{"subject_type":"user_group","subject_id":999,"resource_type":"feature","resource_key":"web_chat"}`, "subject_id"},
		{"/entitlements", `{` + me + `,"resource_type":"node","resource_id":999}`, "resource_id"},
		{"/entitlements", `{` + me + `,"resource_type":"feature","resource_key":"web_chat","source_type":"trial"}`, "source_type"},
		{"/entitlements", `{` + me + `,"resource_type":"feature","resource_key":"web_chat","metadata":[1]}`, "metadata"},
	} {
		require.Equal(t, c.field, s.Token().JSON(http.MethodPost, "/api/admin"+c.path, c.body).Is(http.StatusBadRequest).FaultField(), c.body)
	}
	require.Equal(t, "status", s.Token().Get("/api/admin/entitlements?status=gone").Is(http.StatusBadRequest).FaultField())
	require.Equal(t, "[]", s.Token().Get("/api/admin/plans").JSON("items").Raw)
}

func TestTheAPIExplainsAccessThroughATeamsPlan(t *testing.T) {
	s := handlertest.New(t)
	api, owner, user := s.Token(), s.AddUser(t, "owner"), s.AddUser(t, "otter")
	post := func(body any, format string, args ...any) *handlertest.Reply {
		return api.JSON(http.MethodPost, "/api/admin"+fmt.Sprintf(format, args...), body)
	}
	tokyo, _ := s.AddNode(t, "Tokyo", node.VLESS)
	empty, plan := s.AddPlan(t, "empty", plan.Input{}), s.AddPlan(t, "pro", plan.Input{})
	team := api.Create("/api/admin/teams", map[string]any{"name": "River", "slug": "river", "owner_id": owner.ID, "max_members": 2})
	post(map[string]int64{"user_id": user.ID}, "/teams/%d/members", team).Is(http.StatusCreated)
	post(map[string]int64{"user_id": s.AddUser(t, "late").ID}, "/teams/%d/members", team).Is(http.StatusConflict)
	api.JSON(http.MethodPatch, fmt.Sprintf("/api/admin/teams/%d/members/%d", team, user.ID), `{"role":"admin"}`).Is(http.StatusOK)
	require.JSONEq(t, `["admin","owner"]`, api.Get(fmt.Sprintf("/api/admin/teams/%d/members", team)).JSON("items.#.role").Raw)
	post(nil, "/subscriptions/999/renew").Is(http.StatusNotFound)
	post(map[string]int64{"plan_id": plan.ID}, "/subscriptions/%d/change-plan", s.Subscribe(t, access.OfTeam(team), empty).ID).Is(http.StatusOK)

	api.JSON(http.MethodPatch, fmt.Sprint("/api/admin/plans/", plan.ID), fmt.Sprintf(`{"resource_template":{"node_ids":[%d]}}`, tokyo.ID)).Is(http.StatusOK)
	why := func() string {
		return api.Get(fmt.Sprintf("/api/admin/users/%d/access?resource_type=node&resource_id=%d", user.ID, tokyo.ID)).
			JSON("[allowed,sources.#.subject_name,sources.#.source_name,blocked.#.effect]").Raw
	}
	require.JSONEq(t, `[false,[],[],[]]`, why())
	require.Equal(t, api.Get(fmt.Sprintf("/api/admin/plans/%d/apply", plan.ID)).Body, post(nil, "/plans/%d/apply", plan.ID).Is(http.StatusOK).Body)
	require.JSONEq(t, `[true,["River"],["pro"],[]]`, why())

	s.Tick(t, user)
	post(access.Grant{Subject: access.OfUser(user.ID), Resource: access.OnNode(tokyo.ID, ""), Promotion: "Spring"}, "/entitlements").Is(http.StatusCreated)
	require.JSONEq(t, `[true,["otter"],["Spring"],["excluded"]]`, why())
	post(nil, "/promotions/%d/revoke", api.Get("/api/admin/promotions").JSON("items.0.id").Int()).Is(http.StatusOK)
	require.JSONEq(t, `[false,[],[],["excluded","revoked"]]`, why())
}
