package handlers_test

import (
	"fmt"
	"net/http"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/stile-console/stile/handlers/handlertest"
	"github.com/stile-console/stile/models/audit"
	"github.com/stile-console/stile/models/db"
	"github.com/stile-console/stile/models/modeltest"
	"github.com/stile-console/stile/models/node"
	"github.com/stile-console/stile/models/profile/profiletest"
)

func entryNames(servers []profiletest.Server) string {
	var names []string
	for _, server := range servers {
		names = append(names, server.Name)
	}
	return strings.Join(names, ", ")
}

func TestWhatAFormatLeavesOutIsSaidToRootAndToTheUser(t *testing.T) {
	s := handlertest.New(t)
	user := s.NewUser("otter")
	_, endpoints := s.AddNode(t, "T", node.VLESS, node.VMess, node.Trojan, node.TUIC)
	xhttp := `{"settings":{"network":"xhttp"}}`
	pinned := `{"settings":{"certificate_sha256":"` + strings.Repeat("ab", 32) + `"}}`
	for id, change := range map[int64]string{endpoints[0].ID: xhttp, endpoints[1].ID: xhttp, endpoints[3].ID: pinned} {
		s.Token().JSON(http.MethodPatch, fmt.Sprint("/api/admin/endpoints/", id), change).Is(http.StatusOK)
	}
	s.Tick(t, user.User, endpoints...)
	for format, want := range map[string]string{
		"raw": "T VLESS, T VMess, T Trojan", "base64": "T VLESS, T VMess, T Trojan",
		"clash": "T VLESS, T Trojan, T TUIC", "sing-box": "T Trojan",
	} {
		require.Equal(t, want, entryNames(s.Entries(user.User, format)), format)
	}
	want := strings.Join([]string{
		"Left out of the sing-box profile: it has no XHTTP.",
		"Left out of the Clash profile: it has XHTTP only for VLESS.",
		"Left out of the sing-box profile: it has no XHTTP.",
		"Left out of plain links: a TUIC link cannot pin a certificate.",
		"Left out of the sing-box profile: it pins a certificate by its key, which is not known.",
	}, " ")
	matrix := s.Root().Get(fmt.Sprintf("/admin/users/%d/node-quotas", user.User.ID))
	for _, page := range []*handlertest.Reply{user.Get("/nodes"), matrix} {
		require.Equal(t, want, page.Text("[data-entry] [data-left-out]"))
		require.Equal(t, "4 entries", page.Text("#entry-count"))
	}
	require.NotContains(t, user.Get("/nodes").Body, "tuic://")
	user.Get(fmt.Sprint("/nodes/entries/", endpoints[3].ID)).Is(http.StatusNotFound)
}

func TestTheEndpointsPageWarnsUntilItIsMendedAndItsFormKeepsThePins(t *testing.T) {
	s := handlertest.New(t)
	root := s.Root().HX()
	tokyo, endpoints := s.AddNode(t, "Tokyo", node.VLESS)
	page := fmt.Sprintf("/admin/nodes/%d/endpoints/%d", tokyo.ID, endpoints[0].ID)
	warning := func() string { return s.Root().Get(page).Text("main .notice") }
	require.Empty(t, warning())
	for _, site := range []string{"www.Apple.com", "gateway.icloud.com"} {
		root.Post(page, "server_name", site).Done()
		require.Contains(t, warning(), "Apple or iCloud")
	}
	root.Post(page, "security", "tls", "allow_insecure", "true").Done()
	require.Contains(t, warning(), "Xray clients such as v2rayN refuse")

	certificate, key := strings.Repeat("ab", 32), strings.Repeat("A", 43)+"="
	require.NoError(t, s.Nodes.PinCertificate(t.Context(), tokyo.ID, endpoints[0].ID, certificate, key))
	require.Empty(t, warning())
	shown := s.Root().Get(page).Find("[name=certificate_sha256]").AttrOr("value", "")
	root.Post(page, "certificate_sha256", shown, "certificate", "",
		"public_host", "relay.example.com", "public_port", "",
		"network", "xhttp", "mode", "stream-up", "fingerprint", "safari").Done()
	const fields = "[public_host,settings.[certificate_sha256,public_key_sha256,mode,fingerprint]]"
	require.JSONEq(t, fmt.Sprintf(`["relay.example.com",[%q,%q,"stream-up","safari"]]`, certificate, key),
		s.Token().Get("/api"+page).JSON(fields).Raw)
}

func TestRootsOrderOfNodesHoldsEverywhere(t *testing.T) {
	handlertest.Each(t, func(t *testing.T, s *handlertest.Server) {
		user, root := s.NewUser("otter"), s.Root().HX()
		var all []node.Endpoint
		var page string
		for i, order := range []string{"5", "", "0", " -1 "} {
			one, endpoints := s.AddNode(t, string(rune('A'+i)), node.VLESS)
			page = fmt.Sprint("/admin/nodes/", one.ID)
			root.Post(page, "sort_order", order, "traffic_percent", "150 %").Done()
			all = append(all, endpoints...)
		}
		require.Equal(t, "traffic_percent", root.Post(page, "traffic_percent", "").FaultField())
		require.Contains(t, s.Root().Get(page).Text("main .pill"), "Traffic counts at 150% Sort order -1")

		s.Tick(t, user.User, all...)
		const want = "D VLESS, B VLESS, C VLESS, A VLESS"
		for _, format := range profiletest.Formats {
			require.Equal(t, want, entryNames(s.Entries(user.User, format)))
		}
		matrix := s.Root().Get(fmt.Sprintf("/admin/users/%d/node-quotas", user.User.ID))
		require.Regexp(t, `(?s)data-node="D .*data-node="B .*data-node="C .*data-node="A `, matrix.Body)
		require.Equal(t, "D B C A", s.Root().Get("/admin/nodes").Text("tbody a"))

		var onPages, inAPI string
		var paging db.Paging
		for cursor := ""; cursor != "null"; {
			reply := s.Token().Get("/api/admin/nodes?limit=1&before_id=" + cursor).Is(http.StatusOK)
			inAPI, cursor = inAPI+reply.JSON("items.0.name").String(), reply.JSON("next_before_id").Raw
			next := modeltest.Must(s.Nodes.List(t.Context(), "", paging)).Items[0]
			onPages, paging.BeforeID = onPages+next.Name, next.ID
		}
		require.Equal(t, []string{"DBCA", "DCBA"}, []string{onPages, inAPI})
	})
}

func TestRootEditsATemplateOnItsPageAndThroughTheAPI(t *testing.T) {
	handlertest.Each(t, func(t *testing.T, s *handlertest.Server) {
		const page = "/admin/profile-templates/clash"
		user, root := s.AddUser(t, "otter"), s.Root().HX()
		_, endpoints := s.AddNode(t, "Tokyo", node.VLESS)
		s.Tick(t, user, endpoints...)
		replica := handlertest.Over(t, modeltest.Open(t, s.Database.Replica(t)))
		served := func() string {
			require.NoError(t, replica.DB.Sync(t.Context()))
			return replica.Anonymous().Get(s.LinkOf(user) + "?format=clash").Is(http.StatusOK).Body
		}
		builtIn := served()
		own := strings.Replace(s.Root().Get(page).Find("textarea").Text(), "7890", "7891", 1)
		require.Equal(t, "template", root.Post(page, "template", own+"rules: []").FaultField())
		root.Post(page, "template", own, "version", "0").Done()
		root.Post(page, "version", "0").Is(http.StatusConflict)
		require.Equal(t, strings.Replace(builtIn, "7890", "7891", 1), served())

		stored := s.Token().Get("/api" + page).Is(http.StatusOK)
		require.JSONEq(t, `["clash",true,1]`, stored.JSON("[format,custom,version]").Raw)
		s.Token().JSON(http.MethodPut, "/api"+page, stored.Body).Is(http.StatusOK)
		s.Token().JSON(http.MethodPut, "/api"+page, `{}`).Is(http.StatusBadRequest)
		s.Token().JSON(http.MethodPut, "/api/admin/profile-templates/sing-box", stored.Body).Is(http.StatusBadRequest)
		root.Post(page, "version", "2").Done()
		require.Equal(t, builtIn, served())
		events := modeltest.Must(s.Audit.List(t.Context(), audit.Filter{TargetType: "profile_template"}, db.Paging{}))
		require.Len(t, events.Items, 3)

		s.Database.Exec(t, "UPDATE profile_templates SET body = '['")
		restarted := handlertest.Over(t, modeltest.Open(t, s.Database.Replica(t)))
		require.Equal(t, builtIn, restarted.Anonymous().Get(s.LinkOf(user)+"?format=clash").Body)
		require.Contains(t, restarted.As(user).Get("/nodes").Text("#entry-count"), "1 entry")
		require.True(t, modeltest.Must(restarted.Profiles.Templates.Get(t.Context(), "clash")).Unreadable())
	})
}

func TestASingBoxThatCannotPinGetsAProfileWithoutPins(t *testing.T) {
	s := handlertest.New(t)
	user := s.NewUser("otter")
	tokyo, endpoints := s.AddNode(t, "T", node.VLESS, node.Trojan, node.Hysteria2)
	s.Tick(t, user.User, endpoints...)
	require.Empty(t, user.Get("/nodes").Text("#old-sing-box"))
	unchecked := `{"settings":{"allow_insecure":true}}`
	s.Token().JSON(http.MethodPatch, fmt.Sprint("/api/admin/endpoints/", endpoints[2].ID), unchecked).Is(http.StatusOK)
	certificate, key := strings.Repeat("ab", 32), strings.Repeat("A", 43)+"="
	for _, endpoint := range endpoints {
		require.NoError(t, s.Nodes.PinCertificate(t.Context(), tokyo.ID, endpoint.ID, certificate, key))
	}
	const (
		fields = `[outbounds.#(type=="selector").outbounds,outbounds.#.tls.certificate_public_key_sha256.#,` +
			`outbounds.#(tls.insecure==true)#.tag]`
		pinned   = `[["T VLESS","T Trojan","T Hysteria2"],[1,1],[]]`
		unpinned = `[["T VLESS","T Hysteria2"],[],["T Hysteria2"]]`
	)
	for agent, want := range map[string]string{
		"SFA/1.12.4 (8; sing-box 1.12.4; language zh_CN)": unpinned,
		"SFI/1.13.1 (Build 1; sing-box 1.12.9)":           unpinned,
		"SFM/1.12":                                        unpinned,
		"Sing-Box/v1.9.0":                                 unpinned,
		"SFM/1.1.79 (macos; sing-box 1.13.2)":             pinned,
		"SFA/1.13.0":                                      pinned,
		"sing-box 2.0.0":                                  pinned,
		"sing-box":                                        pinned,
	} {
		for _, query := range []string{"", "?format=sing-box"} {
			reply := s.Anonymous().With("User-Agent", agent).Get(s.LinkOf(user.User) + query).Is(http.StatusOK)
			require.JSONEq(t, want, reply.JSON(fields).Raw, agent)
		}
	}
	links := s.Anonymous().With("User-Agent", "sing-box 1.12.0").Get(s.LinkOf(user.User) + "?format=raw").Body
	require.Equal(t, 2, strings.Count(links, certificate), "other formats keep their pins")

	matrix := s.Root().Get(fmt.Sprintf("/admin/users/%d/node-quotas", user.User.ID))
	for _, page := range []*handlertest.Reply{user.Get("/nodes"), matrix} {
		require.Contains(t, page.Text("#old-sing-box"), "sing-box before 1.13")
	}
}
