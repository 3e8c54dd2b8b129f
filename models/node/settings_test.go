package node_test

import (
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/stile-console/stile/internal/fault"
	"github.com/stile-console/stile/models/modeltest"
	"github.com/stile-console/stile/models/node"
)

func TestHopPortsAreTakenAsTheyAreTyped(t *testing.T) {
	w := modeltest.New(t)
	_, endpoints := w.AddNode(t, "Tokyo", node.Hysteria2)
	save := func(typed string) (node.Endpoint, error) {
		in := node.EndpointInput{Settings: node.SettingsInput{HopPorts: &typed}}
		return w.Nodes.UpdateEndpoint(t.Context(), 0, endpoints[0].ID, in)
	}
	for typed, want := range map[string]string{
		"20000-30000": "20000-30000", " 20000 : 30000\r\n": "20000-30000", "\ufeff20000–30000": "20000-30000",
		"２００００～３００００": "20000-30000", "500, 100-200;": "100-200,500", "5-5，7 9": "5,7,9", " ": "",
	} {
		require.Equal(t, want, modeltest.Must(save(typed)).Settings.HopPorts, typed)
	}
	for _, typed := range []string{
		"30000-20000", "0-10", "1-65536", "-5", "5-", "1-2-3", "many", "1-10,10-20",
		"1,2,3,4,5,6,7,8,9,10,11,12,13,14,15,16,17",
	} {
		_, err := save(typed)
		require.Equal(t, "settings.hop_ports", fault.From(err).Field, typed)
	}
}

func TestLinkSettingsThatCannotWorkNameTheirField(t *testing.T) {
	w := modeltest.New(t)
	tokyo, _ := w.AddNode(t, "Tokyo")
	add := func(protocol node.Protocol, port int, in node.EndpointInput) error {
		in.Protocol, in.Port = &protocol, &port
		return modeltest.Failure(w.Nodes.CreateEndpoint(t.Context(), tokyo.ID, in))
	}
	with := func(settings node.SettingsInput) node.EndpointInput { return node.EndpointInput{Settings: settings} }
	hopping := func(ports string) node.EndpointInput { return with(node.SettingsInput{HopPorts: &ports}) }
	require.NoError(t, add(node.Shadowsocks, 50, node.EndpointInput{}))
	require.NoError(t, add(node.Hysteria2, 100, hopping("100-200")))
	require.NoError(t, add(node.VLESS, 150, node.EndpointInput{}), "hop ports are UDP")

	for i, c := range []struct {
		field string
		err   error
	}{
		{"public_host", add(node.VLESS, 1, node.EndpointInput{PublicHost: new("example.com:443")})},
		{"public_port", add(node.VLESS, 1, node.EndpointInput{PublicPort: new(65536)})},
		{"settings.network", add(node.Trojan, 1, with(node.SettingsInput{Network: new(node.XHTTP)}))},
		{"settings.mode", add(node.VLESS, 1, with(node.SettingsInput{Network: new(node.XHTTP), Mode: new("fast")}))},
		{"settings.fingerprint", add(node.Trojan, 1, with(node.SettingsInput{Fingerprint: new("opera")}))},
		{"settings.fingerprint", add(node.VLESS, 1, with(node.SettingsInput{Fingerprint: new("android")}))},
		{"settings.certificate_sha256", add(node.Trojan, 1, with(node.SettingsInput{CertificateSHA256: new("ab:cd")}))},
		{"settings.certificate", add(node.Trojan, 1, with(node.SettingsInput{Certificate: "MIIB"}))},
		{"settings.hop_ports", add(node.Hysteria2, 1, hopping("40-60"))},
		{"settings.hop_ports", add(node.Hysteria2, 1, hopping("200-300"))},
		{"port", add(node.TUIC, 150, node.EndpointInput{})},
	} {
		require.Error(t, c.err, i)
		require.Equal(t, c.field, fault.From(c.err).Field, i)
	}
}

func TestHopPortsSpareWhatTheNodeListensOnUnderAnyPublicAddress(t *testing.T) {
	for name, other := range map[string]node.EndpointInput{
		"a public port": {Port: new(150), PublicPort: new(443)},
		"a public host": {Port: new(150), PublicHost: new("relay.example.com")},
		"hop ports at a public host": {
			Port: new(443), PublicHost: new("relay.example.com"), Settings: node.SettingsInput{HopPorts: new("150")},
		},
	} {
		t.Run(name, func(t *testing.T) {
			w := modeltest.New(t)
			tokyo, _ := w.AddNode(t, "Tokyo")
			other.Protocol = new(node.Hysteria2)
			modeltest.Must(w.Nodes.CreateEndpoint(t.Context(), tokyo.ID, other))
			_, err := w.Nodes.CreateEndpoint(t.Context(), tokyo.ID, node.EndpointInput{
				Protocol: new(node.Hysteria2), Port: new(50), Settings: node.SettingsInput{HopPorts: new("100-200")},
			})
			modeltest.RequireFault(t, fault.CodeConflict, err)
		})
	}
}
