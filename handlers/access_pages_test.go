package handlers_test

import (
	"fmt"
	"net/http"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/stile-console/stile/handlers/handlertest"
	"github.com/stile-console/stile/internal/metadata"
	"github.com/stile-console/stile/models/access"
	"github.com/stile-console/stile/models/feature"
	"github.com/stile-console/stile/models/node"
	"github.com/stile-console/stile/models/plan"
)

func TestTheAccessTabAndTheNodesPageSayWhy(t *testing.T) {
	s := handlertest.New(t)
	user, mate := s.AddUser(t, "otter"), s.AddUser(t, "heron")
	tokyo, endpoints := s.AddNode(t, "<b>Tokyo</b>", node.VLESS, node.VLESS, node.Trojan)
	osaka, _ := s.AddNode(t, "Osaka", node.VLESS, node.TUIC)
	agent := s.AddAgent(t, "Relay", 1, 2)
	s.Subscribe(t, access.OfTeam(s.AddTeam(t, "river", mate, user).ID), s.AddPlan(t, "pro", plan.Input{
		Template: &plan.Template{NodeIDs: []int64{tokyo.ID}, AgentIDs: []int64{agent.ID}},
	}))
	s.Tick(t, user, endpoints[1])
	s.Token().Create("/api/admin/entitlements", access.Grant{Subject: access.OfUser(user.ID), Resource: access.OnNode(osaka.ID, node.VLESS), Metadata: metadata.Labelled("apxdg")})
	s.Token().JSON(http.MethodPatch, "/api/admin/policy", `{"audiences":{"web_chat":"entitled","web_usage":"entitled"},"capabilities":{"web_models":"hidden"}}`).Is(http.StatusOK)
	s.Grant(t, access.OfUser(user.ID), access.OnFeature(feature.WebChat))

	const byTeam = "Subscription to pro through the team river until 9 Apr 2026, 12:00"
	tab := fmt.Sprintf("/admin/users/%d/access", user.ID)
	rows := s.Root().Get(tab).Words("#results tbody")
	for _, want := range []string{
		"<b>Tokyo</b> VLESS :1000 No The user has another endpoint of this cell.",
		"<b>Tokyo</b> VLESS :1001 Yes " + byTeam,
		"<b>Tokyo</b> Trojan :1002 No " + byTeam + " Excluded in the matrix",
		"Osaka VLESS :1000 Yes Direct grant with the old label apxdg no end",
		"Osaka TUIC :1001 No Nothing grants it.",
		"Agent: Relay Yes " + byTeam,
		"Feature: Chat Yes", "Feature: Usage No It is only for those who are entitled.", "Feature: Models No It is not enabled", "Feature: Teams Yes It is open to everyone.",
	} {
		require.Contains(t, rows, want)
	}
	require.Equal(t, "Osaka TUIC :1001", s.Root().Get(tab+"?q=osaka&has=no").Text("#results tbody th"))

	holders := s.Root().Get(fmt.Sprintf("/admin/nodes/%d/holders", tokyo.ID))
	require.Equal(t, "VLESS Trojan VLESS Trojan excluded", holders.Text("td:nth-child(2) .pill"))
	require.Equal(t, byTeam+" "+byTeam, holders.Words("td:nth-child(3)"))
	require.Equal(t, "heron otter", s.Root().Get(fmt.Sprintf("/admin/agents/%d/holders", agent.ID)).Text("td:first-child"))
	question := s.Root().Get(fmt.Sprintf("/admin/nodes/%d/settings", tokyo.ID)).Find("[action$='/delete']").AttrOr("hx-confirm", "")
	require.Contains(t, question, "It affects otter, heron.")
}

func TestRootGrantsToManyAndRevokesAWholePromotion(t *testing.T) {
	s := handlertest.New(t)
	root, first, second := s.Root().HX(), s.AddUser(t, "otter"), s.AddUser(t, "heron")
	tokyo, _ := s.AddNode(t, "Tokyo", node.VLESS)
	grant := func(subjects, end string) *handlertest.Reply {
		return root.Post("/admin/entitlements", "subject_type", "user", "subjects", subjects, "resource_type", "node", "resource_id", fmt.Sprint(tokyo.ID), "promotion", "Spring", "expires_at", end)
	}
	require.Equal(t, "subjects", grant("otter, nobody", "").FaultField())
	require.Equal(t, "expires_at", grant("otter", "2020-01-01").FaultField())
	require.Empty(t, s.Entries(first, "raw"))

	grant("OTTER,\nheron otter", "2026-04-01T08:00").Done()
	require.Equal(t, "heron otter", root.Get("/admin/entitlements?q=tokyo&status=active").Text("td:first-child"))
	require.Equal(t, "otter", root.Get(fmt.Sprint("/admin/entitlements?subject_type=user&subject_id=", first.ID)).Text("td:first-child"))
	root.Post(root.Get("/admin/entitlements?q=heron").Find("[action$='/revoke']").AttrOr("action", "")).Done()
	require.Empty(t, s.Entries(second, "raw"))
	require.Len(t, s.Entries(first, "raw"), 1)
	root.Post(root.Get("/admin/entitlements/promotions").Find("[action$='/revoke']").AttrOr("action", "")).Done()
	require.Empty(t, s.Entries(first, "raw"))
}

func TestRootRunsAPlanFromItsFormToItsCancellation(t *testing.T) {
	s := handlertest.New(t)
	root, user := s.Root().HX(), s.NewUser("otter")
	tokyo, _ := s.AddNode(t, "Tokyo", node.VLESS)
	fields := []string{"name", "Pro", "slug", "Pro", "plan_type", "bundle", "term_days", "30", "trial_days", "3", "price_usd_micros", "$9,50", "traffic_bytes", "1,5 GB"}
	require.Equal(t, "limits.spend_5h_usd_micros", root.Post("/admin/plans", append(fields, "spend_5h_usd_micros", "0")...).FaultField())
	fields = append(fields, "spend_5h_usd_micros", "2")
	root.Post("/admin/plans", fields...).Done()
	require.Equal(t, "slug", root.Post("/admin/plans", fields...).Is(http.StatusConflict).FaultField())
	list := root.Get("/admin/plans")
	require.Contains(t, list.Text("tbody td"), "$9.50 per 30 days $2.00 per 5 hours")
	planPath := list.Find("tbody a").AttrOr("href", "")

	root.Post("/admin/subscriptions", "subject_type", "user", "subjects", "otter", "plan_id", strings.TrimPrefix(planPath, "/admin/plans/"), "trial", "true").Done()
	subscription := root.Get("/admin/subscriptions?q=otter").Find("tbody a").AttrOr("href", "")
	require.Equal(t, "Active Trial", root.Get(subscription).Text("dd .pill"))
	require.JSONEq(t, `["Pro",[2000000,null,null]]`, user.Get("/api/usage/windows").JSON("[subscription.plan,windows.#.limit_usd_micros]").Raw)

	root.Post(planPath, append(fields, "node_ids", fmt.Sprint(tokyo.ID))...).Done()
	require.Equal(t, "Will be added Node: Tokyo Subscriptions: 1", root.Get(planPath).Words("#rollout"))
	require.Empty(t, s.Entries(user.User, "raw"))
	root.Post(planPath + "/apply").Done()
	require.Len(t, s.Entries(user.User, "raw"), 1)

	root.Post(subscription+"/renew", "version", "1").Done()
	root.Post(subscription+"/renew", "version", "1").Is(http.StatusConflict)
	require.Contains(t, root.Get(subscription).Text("tbody td"), "Subscription to Pro Active 12 Apr 2026, 12:00")
	root.Post(subscription+"/end", "expires_at", "2026-05-01").Done()
	require.Equal(t, "2026-05-01T00:00:00Z", user.Get("/api/usage/windows").JSON("subscription.expires_at").String())
	next := root.Post(subscription+"/change-plan", "plan_id", fmt.Sprint(s.AddPlan(t, "lite", plan.Input{}).ID)).Done()
	require.Empty(t, s.Entries(user.User, "raw"))
	require.Contains(t, root.Get("/admin/plans?q=lite").Text("tbody td"), "Assigned by root 1")
	root.Post(next + "/cancel").Done()
	root.Post(planPath + "/delete").Done()
	require.Equal(t, "Cancelled Cancelled", root.Get("/admin/subscriptions").Text("tbody .pill"))
	root.Get(subscription).Is(http.StatusOK)
}

func TestMembersRunTheirTeam(t *testing.T) {
	s := handlertest.New(t)
	root, owner, guest, stranger := s.Root().HX(), s.NewUser("owner"), s.NewUser("guest"), s.NewUser("stranger")
	require.Equal(t, "owner", root.Post("/admin/teams", "name", "River", "slug", "river", "owner", "nobody").FaultField())
	managed := root.Post("/admin/teams", "name", "River", "slug", "river", "owner", "Owner", "max_members", "2").Done()
	team := strings.TrimPrefix(managed, "/admin")
	tokyo, _ := s.AddNode(t, "Tokyo", node.VLESS)
	root.Post("/admin/entitlements", "subject_type", "user_group", "subjects", "river", "resource_type", "node", "resource_id", fmt.Sprint(tokyo.ID)).Done()

	stranger.Get(team).Is(http.StatusNotFound)
	stranger.Post(team+"/invites", "days", "7").Is(http.StatusNotFound)
	require.Equal(t, "days", owner.HX().Post(team+"/invites", "days", "0").FaultField())
	owner.Post(team+"/invites", "days", "7").Done()
	link := owner.Get(team).Find("[data-copy]").AttrOr("data-copy", "")
	require.Equal(t, "River", guest.Get(link).Text("h1"))
	require.Empty(t, s.Entries(guest.User, "raw"), "opening a link joins nothing")
	require.Equal(t, team, guest.Post(link).Done())
	require.Len(t, s.Entries(guest.User, "raw"), 1)
	require.Contains(t, stranger.Post(link).Is(http.StatusConflict).Text("main"), "full")
	require.Equal(t, "username", root.Post(managed+"/members", "username", "guest").Is(http.StatusConflict).FaultField())

	seen := guest.Get(team)
	require.Contains(t, seen.Text("main li"), "Node: Tokyo")
	require.Equal(t, "Leave the team", seen.Text("main form[method=post] button"), "a member gets no link and no other button")
	guest.Post(fmt.Sprintf("%s/members/%d/role", team, guest.User.ID), "role", "owner").Is(http.StatusForbidden)
	owner.Post(team + "/leave").Is(http.StatusConflict)
	owner.Post(fmt.Sprintf("%s/members/%d/role", team, guest.User.ID), "role", "owner").Done()
	owner.Post(team + "/leave").Done()
	require.Empty(t, s.Entries(owner.User, "raw"))

	root.Post(managed+"/members", "username", "stranger").Done()
	guest.Post(fmt.Sprintf("%s/members/%d/delete", team, stranger.User.ID)).Done()
	root.Post(managed+"/status", "status", "suspended").Done()
	require.Empty(t, s.Entries(guest.User, "raw"))
	require.Equal(t, "River guest 1 of 2 Suspended", guest.Get("/teams").Text("tbody td"))
	require.Contains(t, root.Get(managed).Find("[action$='/delete']").AttrOr("hx-confirm", ""), "It affects guest.")
	root.Post(managed + "/delete").Done()
	guest.Get(team).Is(http.StatusNotFound)
}
