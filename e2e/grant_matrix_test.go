package e2e

import (
	"fmt"
	"net/http"
	"testing"

	"github.com/mxschmitt/playwright-go"
	"github.com/stretchr/testify/require"

	"github.com/stile-console/stile/e2e/harness"
	"github.com/stile-console/stile/models/profile/profiletest"
)

// grantMatrix is root's browser over three nodes, each with VLESS and Shadowsocks.
type grantMatrix struct {
	*harness.Browser
	t       *testing.T
	s       *harness.Server
	nodeIDs []int64
}

func newGrantMatrix(t *testing.T) grantMatrix {
	m := grantMatrix{t: t, s: harness.Start(t)}
	for _, name := range []string{"Tokyo", "Osaka", "Paris"} {
		id := m.s.Create("/nodes", map[string]string{"name": name, "host": "192.0.2.1"})
		for i, protocol := range []string{"vless", "shadowsocks"} {
			m.s.Create(fmt.Sprintf("/nodes/%d/endpoints", id), map[string]any{"protocol": protocol, "port": 443 + i})
		}
		m.nodeIDs = append(m.nodeIDs, id)
	}
	m.Browser = m.s.SignIn(m.s.AddUser("root").Name)
	return m
}

func (m grantMatrix) open(user harness.User) {
	require.Equal(m.t, http.StatusOK, m.Visit(fmt.Sprintf("/admin/users/%d/node-quotas", user.ID)))
}

func (m grantMatrix) press(labels ...string) {
	for _, label := range labels {
		m.Must(m.Field(label).Click())
	}
}

func (m grantMatrix) shows(count int) {
	m.t.Helper()
	m.Must(m.That("[name=cell]:checked").ToHaveCount(count))
	m.Must(m.That("#selected-count").ToHaveText(fmt.Sprint(count)))
	m.Must(m.That("#preview [data-entry]").ToHaveCount(count))
}

func (m grantMatrix) apply() {
	m.t.Helper()
	version, err := m.Page.Locator("#grants [name=version]").InputValue()
	m.Must(err)
	m.Click("Apply changes")
	m.Must(m.That("#grants [name=version]").Not().ToHaveValue(version))
}

func (m grantMatrix) serves(user harness.User, count int) (servers []profiletest.Server) {
	m.t.Helper()
	for _, format := range profiletest.Formats {
		servers = profiletest.Parse(m.t, format, m.s.Get("/api/sub/"+user.SubscriptionToken+"?format="+format).Body)
		require.Len(m.t, servers, count, format)
	}
	return servers
}

func TestClearingInheritedOrLabelledAccessIsAHardCut(t *testing.T) {
	t.Parallel()
	m := newGrantMatrix(t)
	member, mate, imported := m.s.AddUser("user"), m.s.AddUser("user"), m.s.AddUser("user")
	team := m.s.Create("/teams", map[string]any{"name": "River", "slug": "river", "owner_id": mate.ID})
	m.s.Create(fmt.Sprintf("/teams/%d/members", team), map[string]int64{"user_id": member.ID})
	plan := m.s.Create("/plans", map[string]any{"name": "Nodes", "slug": "nodes", "plan_type": "node", "resource_template": map[string]any{"node_ids": m.nodeIDs[:2]}})
	subscription := m.s.Create("/subscriptions", map[string]any{"subject_type": "user_group", "subject_id": team, "plan_id": plan})
	for _, nodeID := range m.nodeIDs[1:] {
		m.s.Create("/entitlements", map[string]any{
			"subject_type": "user", "subject_id": imported.ID, "resource_type": "node", "resource_id": nodeID, "metadata": map[string]string{"group_name": "apxdg"},
		})
	}
	for _, user := range []harness.User{member, imported} {
		m.open(user)
		m.shows(4)
		m.serves(user, 4)
		m.press("All cells")
		m.shows(0)
		m.Must(m.That("#preview [data-removed]").ToHaveCount(4))
		m.apply()
		m.serves(user, 0)

		m.s.Admin(http.MethodPost, fmt.Sprintf("/subscriptions/%d/renew", subscription), nil)
		m.open(user)
		m.shows(0)
		m.serves(user, 0)
	}
	m.serves(mate, 4)
	m.open(member)
	m.Must(m.That("#matrix .pill").ToHaveText([]string{"Excluded", "Excluded", "Excluded", "Excluded"}))
	m.press("Tokyo VLESS")
	m.apply()
	m.Sees("Inherited")
	m.serves(member, 1)
}

func TestTheMatrixSelectsFiltersPreviewsAndWarns(t *testing.T) {
	t.Parallel()
	m := newGrantMatrix(t)
	user := m.s.AddUser("user")
	m.s.Create(fmt.Sprintf("/nodes/%d/endpoints", m.nodeIDs[0]), map[string]any{"protocol": "vless", "port": 8443, "name": "Spare"})
	m.open(user)
	m.Must(m.That("[data-toggles=tuic]").ToBeDisabled())
	m.press("All of VLESS")
	m.shows(3)
	m.Must(m.That("[data-toggles=vless]").ToBeChecked())
	m.Must(m.That("[data-toggles=all]").ToHaveJSProperty("indeterminate", true))
	m.press("All of Paris")
	m.shows(2)
	m.press("All of Paris")
	m.shows(4)

	m.Fill("Filter nodes", "osa")
	m.Must(m.That("tr[data-node]:visible").ToHaveCount(1))
	m.press("All cells")
	m.shows(3)
	m.press("Osaka Shadowsocks")
	m.Sees("4 to add, 0 to remove")
	m.apply()
	m.Must(m.That("tr[data-node]:visible").ToHaveCount(1))
	m.serves(user, 4)

	m.Fill("Filter nodes", "")
	m.Choose("Endpoint of Tokyo VLESS", "Spare :8443")
	m.press("Edit entry names")
	m.Fill("Entry name of Tokyo VLESS", "Home")
	m.Must(m.That("[data-entry=Home]").ToContainText("192.0.2.1:8443"))
	warnings := make(chan string, 1)
	m.Page.OnDialog(func(dialog playwright.Dialog) {
		go func() {
			_ = dialog.Dismiss()
			warnings <- dialog.Type()
		}()
	})
	_, err := m.Page.Evaluate(`setTimeout(() => location.assign("/admin/users"))`)
	m.Must(err)
	require.Equal(t, "beforeunload", <-warnings)

	m.Click("Edit the quota on Tokyo")
	m.Must(m.That("[name=quota_limit_bytes]").ToBeFocused())
	m.Fill("Quota on Tokyo", "1,5 GB")
	m.Sees("Understood as 1.5 GiB")
	m.Click("Save")
	m.Sees("0 B of 1.5 GiB")
	m.Must(m.That("[data-quota=Tokyo] button").ToBeFocused())

	m.s.Create("/entitlements", map[string]any{"subject_type": "user", "subject_id": user.ID, "resource_type": "node", "resource_id": m.nodeIDs[1], "resource_key": "vless"})
	m.Expect(http.StatusConflict).Click("Apply changes")
	m.Sees("Osaka VLESS changed, and the user has it now.")
	m.shows(5)
	m.apply()
	first := m.serves(user, 5)[0]
	require.Equal(t, "Home 8443", fmt.Sprint(first.Name, " ", first.Port))
	m.Visit("/admin/users")
	require.Empty(t, warnings, "with nothing unsaved there is no warning")
}

func TestTheEndpointFormShowsOnlyWhatMatters(t *testing.T) {
	t.Parallel()
	s := harness.Start(t)
	b := s.SignIn(s.AddUser("root").Name)
	b.Visit("/admin/nodes")
	b.Click("Add a node")
	b.Fill("Name", "Tokyo", "Host", "tokyo.example.com")
	b.Submit("Add")
	for i, c := range []struct {
		protocol string
		choices  []string
		fields   []string
	}{
		{"VLESS", nil, []string{"Security", "Site to imitate", "Browser fingerprint", "Transport"}},
		{"Shadowsocks", nil, []string{"Cipher"}},
		{"VMess", []string{"Transport", "WebSocket"}, []string{"Security", "Transport", "Path", "Host header"}},
		{"Trojan", []string{"Transport", "gRPC"}, []string{"Name on the certificate", "Let clients skip checking the certificate", "Browser fingerprint", "Transport", "Service name"}},
		{"TUIC", nil, []string{"Name on the certificate", "Let clients skip checking the certificate", "Congestion control", "Never restart to end a session"}},
	} {
		b.Click("Add an endpoint")
		b.Choose("Protocol", c.protocol)
		if c.choices != nil {
			b.Choose(c.choices[0], c.choices[1])
		}
		b.Must(b.That("dialog[open] label:visible").ToHaveText(append([]string{"Protocol", "Port", "Name"}, c.fields...)))
		b.Fill("Port", fmt.Sprint(443+i))
		b.Submit("Add")
	}
	b.Must(b.That(".data-table td:nth-child(6)").ToHaveText([]string{"Reality · TCP · www.amazon.com", "2022-blake3-aes-128-gcm", "WebSocket", "TLS · gRPC", "TLS · bbr"}))
}
