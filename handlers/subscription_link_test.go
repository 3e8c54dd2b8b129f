package handlers_test

import (
	"fmt"
	"net/http"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/stile-console/stile/handlers/handlertest"
	"github.com/stile-console/stile/models/access"
	"github.com/stile-console/stile/models/feature"
	"github.com/stile-console/stile/models/node"
	"github.com/stile-console/stile/models/plan"
	"github.com/stile-console/stile/models/site"
	"github.com/stile-console/stile/models/traffic"
)

func TestASubscriptionHasTheHeadersThatClientsRead(t *testing.T) {
	s := handlertest.New(t)
	user := s.AddUser(t, "otter")
	tokyo, _ := s.AddNode(t, "Tokyo", node.VLESS, node.Trojan)
	osaka, _ := s.AddNode(t, "Osaka", node.VLESS)
	require.NoError(t, s.Site.Save(t.Context(), site.Settings{Name: `我的 "site"`}))
	subscription := s.Subscribe(t, access.OfUser(user.ID), s.AddPlan(t, "pro", plan.Input{
		Limits: &plan.Limits{TrafficBytes: 20}, Template: &plan.Template{NodeIDs: []int64{tokyo.ID, osaka.ID}},
	}))
	for _, nodeID := range []int64{tokyo.ID, tokyo.ID, osaka.ID} {
		require.NoError(t, s.Traffic.Count(t.Context(), nodeID, map[int64]traffic.Bytes{user.ID: {Up: 1, Down: 10}}))
	}

	reply := s.Anonymous().With("User-Agent", "clash-verge/v2.2").Get(s.LinkOf(user)).Is(http.StatusOK)
	for name, want := range map[string]string{
		"Content-Type":            "text/yaml; charset=utf-8",
		"Subscription-Userinfo":   fmt.Sprint("upload=3; download=30; total=40; expire=", subscription.ExpiresAt.Unix()),
		"Profile-Update-Interval": "12",
		"Profile-Title":           "base64:5oiR55qEICJzaXRlIg==",
		"Content-Disposition":     "attachment; filename*=UTF-8''%E6%88%91%E7%9A%84%20%22site%22",
	} {
		require.Equal(t, want, reply.Header.Get(name))
	}
	require.Equal(t, reply.Body, s.Anonymous().Get(s.LinkOf(user)+"?format=clash").Body, "the same data gives the same bytes")

	page := s.As(user).Get("/nodes")
	require.Equal(t, "3 entries", page.Text("#entry-count"))
	require.Equal(t, "Over quota Over quota Active", page.Text("[data-entry] .pill"))
	require.Contains(t, page.Words("dl"), "Tokyo 22 B of 20 B")
	require.Contains(t, page.Find("a[href^='clash://']").AttrOr("href", ""), "%3Fformat%3Dclash")

	unlimited, _ := s.AddNode(t, "Kyoto", node.VLESS)
	s.Grant(t, access.OfUser(user.ID), access.OnNode(unlimited.ID, ""))
	s.Token().JSON(http.MethodPut, fmt.Sprintf("/api/admin/users/%d/node-quotas/%d", user.ID, unlimited.ID), `{"quota_limit_bytes":0}`).Is(http.StatusOK)
	head := s.Anonymous().Do(http.MethodHead, s.LinkOf(user), "", nil).Is(http.StatusOK)
	require.Equal(t, "upload=3; download=30; total=0; expire=0", head.Header.Get("Subscription-Userinfo"))
}

func TestALinkWorksOnlyWhileItsOwnerMayUseIt(t *testing.T) {
	s := handlertest.New(t)
	user, stranger := s.NewUser("otter"), s.NewUser("heron")
	_, endpoints := s.AddNode(t, "Tokyo", node.VLESS)
	s.Tick(t, user.User, endpoints...)
	old, entry := s.Entries(user.User, "raw")[0], fmt.Sprint("/nodes/entries/", endpoints[0].ID)
	require.Contains(t, user.Get(entry).Find("[data-copy]").AttrOr("data-copy", ""), old.Secret)
	stranger.Get(entry).Is(http.StatusNotFound)
	require.Equal(t, "format", s.Anonymous().Get(s.LinkOf(user.User)+"?format=surge").Is(http.StatusBadRequest).FaultField())
	unknown := s.Anonymous().Get("/api/sub/unknown").Is(http.StatusNotFound).Body

	user.Post("/nodes/reset").Done()
	require.Equal(t, unknown, s.Anonymous().Get(s.LinkOf(user.User)).Body)
	fresh, err := s.Accounts.Get(t.Context(), user.User.ID)
	require.NoError(t, err)
	require.NotEqual(t, old.Secret, s.Entries(fresh, "raw")[0].Secret)
	roster, err := s.Inbounds.Roster(t.Context(), endpoints[0])
	require.NoError(t, err)
	require.Equal(t, s.Entries(fresh, "raw")[0].Secret, roster.Users[0].UUID)

	s.Token().JSON(http.MethodPatch, "/api/admin/policy", `{"audiences":{"web_nodes":"entitled"}}`).Is(http.StatusOK)
	require.Equal(t, unknown, s.Anonymous().Get(s.LinkOf(fresh)).Body)
	user.Get("/nodes").Is(http.StatusNotFound)
	s.Grant(t, access.OfTeam(s.AddTeam(t, "river", fresh).ID), access.OnFeature(feature.WebNodes))
	require.Len(t, s.Entries(fresh, "raw"), 1)
	user.Get("/nodes").Is(http.StatusOK)

	s.Token().JSON(http.MethodPatch, fmt.Sprint("/api/admin/users/", fresh.ID), `{"status":"disabled"}`).Is(http.StatusOK)
	require.Equal(t, unknown, s.Anonymous().Get(s.LinkOf(fresh)).Body)
}
