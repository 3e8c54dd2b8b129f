package profiletest

import (
	"cmp"
	"strings"

	"github.com/stretchr/testify/require"
	"github.com/tidwall/gjson"
)

func parseSingBox(t require.TestingT, body string) []Server {
	require.True(t, gjson.Valid(body))
	servers := []Server{}
	var groups [][]string
	var tags []string
	for _, outbound := range gjson.Get(body, "outbounds").Array() {
		if outbound.Get("server").Exists() {
			servers = append(servers, parseSingBoxOutbound(t, outbound))
			continue
		}
		tags = append(tags, outbound.Get("tag").String())
		if members := outbound.Get("outbounds"); members.Exists() {
			groups = append(groups, texts(members))
		}
	}
	requireSelects(t, groups, servers, tags...)
	final := gjson.Get(body, "route.final").String()
	require.Contains(t, tags, final)
	require.Equal(t, len(servers) == 0, final == "direct")
	return servers
}

// parseSingBoxOutbound puts early data back into the path, where the other formats have it.
func parseSingBoxOutbound(t require.TestingT, outbound gjson.Result) Server {
	text := func(path string) string { return outbound.Get(path).String() }
	server := Server{
		Name: text("tag"), Protocol: text("type"), Host: text("server"), Port: number(t, text("server_port")),
		Secret: cmp.Or(text("uuid"), text("password")), Cipher: text("method"), Flow: text("flow"),
		Path: text("transport.path") + text("transport.service_name"), HostHeader: text("transport.headers.Host"),
		ServerName: text("tls.server_name"), Fingerprint: text("tls.utls.fingerprint"),
		PublicKey: text("tls.reality.public_key"), ShortID: text("tls.reality.short_id"),
		PublicKeySHA256: text("tls.certificate_public_key_sha256.0"), Insecure: text("tls.insecure") == "true",
		Obfs: text("obfs.password"), HopPorts: hopPorts(t, texts(outbound.Get("server_ports"))),
		UpMbps: int(outbound.Get("up_mbps").Int()), DownMbps: int(outbound.Get("down_mbps").Int()),
	}
	if server.Protocol == "vless" || server.Protocol == "vmess" || server.Protocol == "trojan" {
		server.Network = cmp.Or(text("transport.type"), "tcp")
		require.Contains(t, []string{"tcp", "ws", "grpc"}, server.Network)
	}
	require.NotContains(t, server.Path, "?ed=", "sing-box would escape it")
	if bytes := text("transport.max_early_data"); bytes != "" {
		require.Equal(t, "Sec-WebSocket-Protocol", text("transport.early_data_header_name"))
		server.Path += "?ed=" + bytes
	}
	return server
}

func hopPorts(t require.TestingT, ranges []string) string {
	for i, ports := range ranges {
		from, to, isRange := strings.Cut(ports, ":")
		require.True(t, isRange, "sing-box takes no single port")
		ranges[i] = from
		if to != from {
			ranges[i] += "-" + to
		}
	}
	return strings.Join(ranges, ",")
}

func texts(list gjson.Result) (values []string) {
	for _, value := range list.Array() {
		values = append(values, value.String())
	}
	return values
}
