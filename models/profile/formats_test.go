package profile_test

import (
	"cmp"
	"encoding/base64"
	"slices"
	"strings"
	"testing"
	"unicode"

	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/stile-console/stile/internal/fault"
	"github.com/stile-console/stile/models/access"
	"github.com/stile-console/stile/models/modeltest"
	"github.com/stile-console/stile/models/node"
	"github.com/stile-console/stile/models/profile"
	"github.com/stile-console/stile/models/profile/profiletest"
)

var keyHash = strings.Repeat("+/", 21) + "w="

var hostileText = rapid.OneOf(
	rapid.SampledFrom([]string{
		"DIRECT", "direct", "REJECT", "Proxy", "Proxy 2", "same", "same", "SAME", "same 2", "null", "true", "no", "0123", "1e3", "2026-01-01", "~", "<<",
		"a: b", "- x", "# note", "*alias", "&anchor", "!tag", "{a}", "[a]", `"`, "'", `back\slash`, "a+b c", "50%", "%20", "%s", "a#b?c=d&e", "a,b",
		"$entries", "</script>", "香港 🇭🇰 01", "line\u2028break", "\ufeffmark", "\u202eright to left", "\uffff",
	}),
	rapid.StringOfN(rapid.Rune().Filter(func(r rune) bool { return !unicode.IsControl(r) }), 1, 30, -1),
).Filter(func(text string) bool { return strings.TrimSpace(text) != "" })

// typedHosts gives what each host must come out as.
var typedHosts = map[string]string{
	"Example.COM.": "example.com", " node_1.example.com ": "node_1.example.com", "bücher.example": "xn--bcher-kva.example", "例え.テスト": "xn--r8jz45g.xn--zckzah",
	"203.0.113.7": "203.0.113.7", "[2001:DB8::1]": "2001:db8::1", "1:2:3:4:5:6:7:8": "1:2:3:4:5:6:7:8", "::ffff:192.0.2.1": "192.0.2.1",
	"null": "null", "no": "no", "1e3": "1e3",
}

func drawSettings(t *rapid.T, protocol node.Protocol, host *rapid.Generator[string]) node.SettingsInput {
	in := node.SettingsInput{
		Security: new(rapid.SampledFrom(protocol.Securities()).Draw(t, "security")), Network: new(rapid.SampledFrom(node.Networks).Draw(t, "network")),
		Cipher: new(rapid.SampledFrom(node.Ciphers).Draw(t, "cipher")), Obfs: new(rapid.SampledFrom([]string{"", node.Salamander}).Draw(t, "obfs")),
		ShortID: new(rapid.SampledFrom([]string{"", "00", "1234", "12e3", "0b11"}).Draw(t, "short id")), AllowInsecure: new(rapid.Bool().Draw(t, "insecure")),
		Path: new(hostileText.Draw(t, "path")), ServiceName: new(rapid.SampledFrom([]string{"", "123", "a.b-c"}).Draw(t, "service")),
		ServerName: rapid.Ptr(host, true).Draw(t, "server name"), Host: rapid.Ptr(host, true).Draw(t, "host header"),
		Mode:              new(rapid.SampledFrom(node.XHTTPModes).Draw(t, "mode")),
		Fingerprint:       new(rapid.SampledFrom([]string{"", "firefox", "ios"}).Draw(t, "fingerprint")),
		HopPorts:          new(rapid.SampledFrom([]string{"", "20000", "100-200,300"}).Draw(t, "hop ports")),
		CertificateSHA256: new(rapid.SampledFrom([]string{"", strings.Repeat("12", 32)}).Draw(t, "pin")),
		PublicKeySHA256:   new(rapid.SampledFrom([]string{"", keyHash}).Draw(t, "key pin")),
	}
	if *in.Security == node.Reality && *in.Network == node.WebSocket ||
		protocol == node.Trojan && *in.Network == node.XHTTP {
		in.Network = new(node.GRPC)
	}
	return in
}

func TestEveryFormatParsesBackToTheSameEntries(t *testing.T) {
	w, ctx := modeltest.New(t), t.Context()
	user := w.AddUser(t, "otter")
	proxy, err := w.Accounts.Proxy(user)
	require.NoError(t, err)
	var typed []string
	for spelling := range typedHosts {
		typed = append(typed, spelling)
	}
	slices.Sort(typed)
	host := rapid.SampledFrom(typed)
	rapid.Check(t, func(t *rapid.T) {
		var ticks []access.Tick
		var want []profiletest.Server
		for range rapid.IntRange(0, 2).Draw(t, "nodes") {
			name, spelling := hostileText.Draw(t, "name"), host.Draw(t, "host")
			added, err := w.Nodes.Create(ctx, node.Input{Name: &name, Host: &spelling})
			require.NoError(t, err)
			defer func() { require.NoError(t, w.Nodes.Delete(ctx, added.ID)) }()
			for i, protocol := range node.Protocols {
				if !rapid.Bool().Draw(t, "ticked") {
					continue
				}
				endpoint, err := w.Nodes.CreateEndpoint(ctx, added.ID, node.EndpointInput{Protocol: &protocol, Port: new(i + 1), Settings: drawSettings(t, protocol, host)})
				require.NoError(t, err)
				keys, err := w.Nodes.Keys(endpoint)
				require.NoError(t, err)
				note := rapid.OneOf(rapid.Just(""), hostileText).Draw(t, "note")
				server := serverOf(endpoint, keys, typedHosts[spelling], proxy.UUID)
				server.Name = cmp.Or(strings.TrimSpace(note), strings.TrimSpace(name)+" "+protocol.Label())
				ticks, want = append(ticks, access.Tick{EndpointID: endpoint.ID, Note: note}), append(want, server)
			}
		}
		_, err := w.Access.Apply(ctx, user.ID, ticks, nil)
		require.NoError(t, err)
		entries, err := w.Profiles.Of(ctx, user)
		require.NoError(t, err)
		require.Len(t, entries.Entries, len(want))
		for i, entry := range entries.Entries {
			// A name that is repeated or reserved gets a number.
			require.Regexp(t, `^( \d+)?$`, strings.TrimPrefix(entry.Title, want[i].Name))
			want[i].Name = entry.Title
		}
		for _, format := range profile.Formats {
			body, err := entries.Write(format)
			require.NoError(t, err)
			got := profiletest.Parse(t, string(format), string(body))
			require.Equal(t, asWrittenIn(format, want), got, "%s:\n%s", format, body)
		}
	})
}

// asWrittenIn keeps the pin that a format has, and drops the servers that it cannot reach safely.
func asWrittenIn(format profile.Format, servers []profiletest.Server) []profiletest.Server {
	kept := []profiletest.Server{}
	for _, server := range servers {
		selfSigned := server.Insecure || server.CertificateSHA256 != ""
		if format == profile.SingBox || format != profile.Clash && server.Protocol == "tuic" {
			server.CertificateSHA256 = ""
		}
		if format != profile.SingBox {
			server.PublicKeySHA256 = ""
		}
		pinned := server.CertificateSHA256+server.PublicKeySHA256 != ""
		hasXHTTP := format != profile.SingBox && (format != profile.Clash || server.Protocol == "vless")
		if (pinned || server.Insecure || !selfSigned) && (hasXHTTP || server.Network != "xhttp") {
			server.Insecure = server.Insecure && !pinned
			kept = append(kept, server)
		}
	}
	return kept
}

func serverOf(endpoint node.Endpoint, keys node.Keys, host, uuid string) profiletest.Server {
	settings := endpoint.Settings
	server := profiletest.Server{
		Protocol: string(endpoint.Protocol), Host: host, Port: endpoint.Port, Secret: uuid, Cipher: settings.Cipher, Flow: endpoint.Flow(),
		Network: string(settings.Network), Path: settings.Path + settings.ServiceName, HostHeader: settings.Host,
		PublicKey: settings.PublicKey, ShortID: settings.ShortID, Obfs: keys.ObfsPassword, Insecure: settings.AllowInsecure,
		Mode: settings.Mode, Fingerprint: settings.Fingerprint, HopPorts: settings.HopPorts,
		CertificateSHA256: settings.CertificateSHA256, PublicKeySHA256: settings.PublicKeySHA256,
	}
	if settings.Security == node.Reality {
		server.Fingerprint = cmp.Or(settings.Fingerprint, "chrome")
	}
	if settings.Security != node.Plain {
		server.ServerName = cmp.Or(settings.ServerName, settings.Host, host)
	}
	if serverKey, _ := base64.StdEncoding.DecodeString(keys.ServerKey); len(serverKey) > 0 {
		server.Secret = keys.ServerKey + ":" + base64.StdEncoding.EncodeToString([]byte(uuid[:len(serverKey)]))
	}
	return server
}

func TestFormatFollowsTheParameterThenTheClient(t *testing.T) {
	for _, c := range []struct {
		asked, agent string
		want         profile.Format
	}{
		{"", "", profile.Base64}, {"", "v2rayN/7.0", profile.Base64}, {"", "clash-verge/v2.0", profile.Clash}, {"", "ClashMetaForAndroid/2.11", profile.Clash},
		{"", "mihomo/1.19", profile.Clash}, {"", "Stash/2.7", profile.Clash}, {"", "SFA/1.12.0", profile.SingBox}, {"", "SFM/1.12", profile.SingBox},
		{"", "HiddifyNext sing-box", profile.SingBox}, {"", "Transfinite/1", profile.Base64}, {"raw", "mihomo", profile.Raw}, {" Clash ", "", profile.Clash},
	} {
		format, err := profile.ChooseFormat(c.asked, c.agent)
		require.NoError(t, err)
		require.Equal(t, c.want, format, "%+v", c)
	}
	_, err := profile.ChooseFormat("surge", "")
	require.Equal(t, "format", fault.From(err).Field)
}
