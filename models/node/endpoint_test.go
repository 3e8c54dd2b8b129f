package node_test

import (
	"crypto/ecdh"
	"encoding/base64"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/stile-console/stile/internal/fault"
	"github.com/stile-console/stile/models/audit"
	"github.com/stile-console/stile/models/db"
	"github.com/stile-console/stile/models/modeltest"
	"github.com/stile-console/stile/models/node"
)

func TestKeysAreMadeKeptAndNeverStoredOrAuditedInTheClear(t *testing.T) {
	modeltest.Each(t, func(t *testing.T, w *modeltest.World) {
		ctx := t.Context()
		tokyo, endpoints := w.AddNode(t, "Tokyo", node.VLESS, node.Shadowsocks)
		keysAfter := func(endpoint node.Endpoint, in node.EndpointInput) node.Keys {
			changed, err := w.Nodes.UpdateEndpoint(ctx, tokyo.ID, endpoint.ID, in)
			require.NoError(t, err)
			keys, err := w.Nodes.Keys(changed)
			require.NoError(t, err)
			return keys
		}
		reality := keysAfter(endpoints[0], node.EndpointInput{Port: new(443)})
		seed, err := base64.RawURLEncoding.DecodeString(reality.PrivateKey)
		require.NoError(t, err)
		private, err := ecdh.X25519().NewPrivateKey(seed)
		require.NoError(t, err)
		require.Equal(t, endpoints[0].Settings.PublicKey, base64.RawURLEncoding.EncodeToString(private.PublicKey().Bytes()))

		short := keysAfter(endpoints[1], node.EndpointInput{}).ServerKey
		long := keysAfter(endpoints[1], node.EndpointInput{Settings: node.SettingsInput{Cipher: new("2022-blake3-aes-256-gcm")}}).ServerKey
		require.Equal(t, []int{24, 44}, []int{len(short), len(long)})

		token, err := w.Nodes.Token(tokyo)
		require.NoError(t, err)
		for _, hidden := range []string{reality.PrivateKey, short, long, token} {
			events, err := w.Audit.List(ctx, audit.Filter{Search: hidden}, db.Paging{})
			require.NoError(t, err)
			require.Empty(t, events.Items)
			require.NotContains(t, string(endpoints[0].Secrets+endpoints[1].Secrets+tokyo.Token), hidden)
		}
	})
}

func TestABadEndpointNamesItsField(t *testing.T) {
	w := modeltest.New(t)
	tokyo, _ := w.AddNode(t, "Tokyo", node.VLESS)
	add := func(protocol node.Protocol, port int, settings node.SettingsInput) error {
		_, err := w.Nodes.CreateEndpoint(t.Context(), tokyo.ID, node.EndpointInput{Protocol: &protocol, Port: &port, Settings: settings})
		return err
	}
	for field, err := range map[string]error{
		"protocol":              add("wireguard", 1, node.SettingsInput{}),
		"port":                  add(node.VMess, 65536, node.SettingsInput{}),
		"settings.short_id":     add(node.VLESS, 1, node.SettingsInput{ShortID: new("abc")}),
		"settings.private_key":  add(node.VLESS, 1, node.SettingsInput{PrivateKey: "short"}),
		"settings.server_name":  add(node.VLESS, 1, node.SettingsInput{ServerName: new("https://example.com/")}),
		"settings.network":      add(node.VLESS, 1, node.SettingsInput{Network: new(node.WebSocket)}),
		"settings.security":     add(node.Trojan, 1, node.SettingsInput{Security: new(node.Plain)}),
		"settings.cipher":       add(node.Shadowsocks, 1, node.SettingsInput{Cipher: new("rc4")}),
		"settings.service_name": add(node.VMess, 1, node.SettingsInput{Network: new(node.GRPC), ServiceName: new("a b")}),
	} {
		require.True(t, fault.Is(err, fault.CodeInvalid), "%s: %v", field, err)
		require.Equal(t, field, fault.From(err).Field)
	}
	require.True(t, fault.Is(add(node.Trojan, 1000, node.SettingsInput{}), fault.CodeConflict), "both listen on TCP")
	require.NoError(t, add(" HY2 ", 1000, node.SettingsInput{}), "one listens on UDP")
}
