package profile_test

import (
	"net/netip"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"
	"github.com/tidwall/gjson"
	"go.yaml.in/yaml/v3"

	"github.com/stile-console/stile/models/access"
	"github.com/stile-console/stile/models/account"
	"github.com/stile-console/stile/models/forward"
	"github.com/stile-console/stile/models/modeltest"
	"github.com/stile-console/stile/models/node"
	"github.com/stile-console/stile/models/plan"
	"github.com/stile-console/stile/models/profile"
	"github.com/stile-console/stile/models/profile/profiletest"
)

// subscriber is a user who has one endpoint.
type subscriber struct {
	*modeltest.World
	t        *testing.T
	user     account.User
	endpoint node.Endpoint
}

func newSubscriber(t *testing.T, host string, protocol node.Protocol, in node.EndpointInput) subscriber {
	w := modeltest.New(t)
	tokyo := modeltest.Must(w.Nodes.Create(t.Context(), node.Input{Name: new("Tokyo"), Host: &host}))
	in.Protocol, in.Port = &protocol, new(443)
	s := subscriber{World: w, t: t, user: w.AddUser(t, "otter")}
	s.endpoint = modeltest.Must(w.Nodes.CreateEndpoint(t.Context(), tokyo.ID, in))
	w.Tick(t, s.user, s.endpoint)
	return s
}

func (s subscriber) body(format profile.Format) string {
	return string(modeltest.Must(modeltest.Must(s.Profiles.Of(s.t.Context(), s.user)).Write(format)))
}

func (s subscriber) server(format profile.Format) profiletest.Server {
	servers := profiletest.Parse(s.t, string(format), s.body(format))
	require.Len(s.t, servers, 1)
	return servers[0]
}

func TestClientsDialThePublicAddressAndAskForTheNodesName(t *testing.T) {
	for _, c := range []struct {
		nodeHost, publicHost string
		publicPort           int
		want                 []any
	}{
		{"tokyo.example.com", " Relay.Example.com ", 8443, []any{"relay.example.com", 8443, "tokyo.example.com"}},
		{"tokyo.example.com", "", 8443, []any{"tokyo.example.com", 8443, "tokyo.example.com"}},
		{"203.0.113.7", "cdn.example.com", 0, []any{"cdn.example.com", 443, "cdn.example.com"}},
		{"203.0.113.7", "[2001:DB8::1]", 0, []any{"2001:db8::1", 443, "203.0.113.7"}},
	} {
		in := node.EndpointInput{PublicHost: &c.publicHost, PublicPort: &c.publicPort}
		s := newSubscriber(t, c.nodeHost, node.Trojan, in)
		for _, format := range profile.Formats {
			server := s.server(format)
			require.Equal(t, c.want, []any{server.Host, server.Port, server.ServerName}, format)
		}
	}
}

func TestAnAgentDialsThePublicAddressAndItsEntryDoesNotHop(t *testing.T) {
	s := newSubscriber(t, "10.0.0.7", node.Hysteria2, node.EndpointInput{
		PublicHost: new("203.0.113.7"), PublicPort: new(8443), Settings: node.SettingsInput{HopPorts: new("100-200")},
	})
	require.Equal(t, "100-200", s.server(profile.Raw).HopPorts)
	agent := s.AddAgent(t, "Relay", 2000, 2000)
	s.Grant(t, access.OfUser(s.user.ID), access.OnAgent(agent.ID))
	in := forward.Input{AgentID: agent.ID, EndpointID: s.endpoint.ID}
	modeltest.Must(s.Forward.Create(t.Context(), s.user.ID, in))

	rule := modeltest.Must(s.Forward.RulesOf(t.Context(), s.user.ID))[0]
	require.Equal(t, []any{"203.0.113.7", 8443}, []any{rule.TargetHost, rule.TargetPort})
	for _, format := range profile.Formats {
		server := s.server(format)
		require.Equal(t, []any{agent.Host, 2000, ""}, []any{server.Host, server.Port, server.HopPorts}, format)
	}
}

func TestHysteria2StatesItsBandwidthFromTheUsersSide(t *testing.T) {
	for _, c := range []struct{ nodeUp, nodeDown, plan, wantUp, wantDown int }{
		{100, 20, 0, 20, 100}, {100, 20, 50, 20, 50}, {100, 0, 50, 0, 50}, {0, 0, 50, 0, 0},
	} {
		settings := node.SettingsInput{UpMbps: &c.nodeUp, DownMbps: &c.nodeDown}
		s := newSubscriber(t, "tokyo.example.com", node.Hysteria2, node.EndpointInput{Settings: settings})
		pro := s.AddPlan(t, "pro", plan.Input{Limits: &plan.Limits{SpeedMbps: c.plan}})
		s.Subscribe(t, access.OfUser(s.user.ID), pro)
		for _, format := range profile.TemplateFormats {
			server := s.server(format)
			require.Equal(t, []int{c.wantUp, c.wantDown}, []int{server.UpMbps, server.DownMbps}, "%s %+v", format, c)
		}
	}
}

func TestSingBoxTakesEarlyDataOutOfThePath(t *testing.T) {
	const early = `"early_data_header_name":"Sec-WebSocket-Protocol","max_early_data"`
	for path, want := range map[string]string{
		"/ws?ed=2048":     `{"type":"ws","path":"/ws",` + early + `:2048}`,
		"?ed=2560":        `{"type":"ws","path":"/",` + early + `:2560}`,
		"/ws?a=b&ed=1024": `{"type":"ws","path":"/ws?a=b",` + early + `:1024}`,
		"/ws?ed=0":        `{"type":"ws","path":"/ws"}`,
		"/ws?shed=1":      `{"type":"ws","path":"/ws?shed=1"}`,
	} {
		settings := node.SettingsInput{Network: new(node.WebSocket), Path: &path}
		s := newSubscriber(t, "tokyo.example.com", node.VMess, node.EndpointInput{Settings: settings})
		require.JSONEq(t, want, gjson.Get(s.body(profile.SingBox), "outbounds.0.transport").Raw)
		require.Equal(t, s.endpoint.Settings.Path, s.server(profile.Clash).Path)
	}
}

func TestTheBuiltInProfilesSendPrivateAddressesDirect(t *testing.T) {
	s := newSubscriber(t, "tokyo.example.com", node.VLESS, node.EndpointInput{})
	var clash struct{ Rules []string }
	require.NoError(t, yaml.Unmarshal([]byte(s.body(profile.Clash)), &clash))
	require.Contains(t, clash.Rules, "DOMAIN-SUFFIX,localhost,DIRECT")
	for address, want := range map[string]bool{
		"127.0.0.2": true, "10.1.2.3": true, "172.31.0.1": true, "192.168.1.1": true, "169.254.1.1": true,
		"100.100.1.1": true, "::1": true, "fd00::1": true, "fe80::1": true, "203.0.113.7": false, "2001:db8::1": false,
	} {
		require.Equal(t, want, slices.ContainsFunc(clash.Rules, func(rule string) bool {
			fields := strings.Split(rule, ",")
			prefix, err := netip.ParsePrefix(fields[1])
			return err == nil && prefix.Contains(netip.MustParseAddr(address)) && fields[2] == "DIRECT"
		}), address)
	}
	direct := gjson.Get(s.body(profile.SingBox), `route.rules.#(outbound=="direct")#.[ip_is_private,domain_suffix]`)
	require.JSONEq(t, `[[true],[["localhost"]]]`, direct.Raw)
}
