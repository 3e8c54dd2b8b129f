package profiletest

import (
	"cmp"
	"strings"

	"github.com/stretchr/testify/require"
	"go.yaml.in/yaml/v3"
)

func parseClash(t require.TestingT, body string) []Server {
	var file struct {
		Proxies []map[string]any
		Groups  []struct {
			Name    string
			Proxies []string
		} `yaml:"proxy-groups"`
		Rules []string
	}
	require.NoError(t, yaml.Unmarshal([]byte(body), &file))
	require.NotNil(t, file.Proxies)
	servers := []Server{}
	for _, proxy := range file.Proxies {
		servers = append(servers, parseClashProxy(t, proxy))
	}
	var groups [][]string
	var names []string
	for _, group := range file.Groups {
		groups = append(groups, group.Proxies)
		names = append(names, group.Name)
	}
	requireSelects(t, groups, servers, append(names, "DIRECT", "REJECT")...)
	if len(servers) > 0 {
		require.NotEmpty(t, file.Rules)
		require.Contains(t, names, strings.TrimPrefix(file.Rules[len(file.Rules)-1], "MATCH,"))
	}
	return servers
}

func parseClashProxy(t require.TestingT, proxy map[string]any) Server {
	// A value that YAML reads as anything but text comes out empty, and so shows as a difference.
	text := func(keys ...string) string {
		var value any = proxy
		for _, key := range keys {
			fields, _ := value.(map[string]any)
			value = fields[key]
		}
		found, _ := value.(string)
		return found
	}
	mbps := func(key string) int { return number(t, cmp.Or(strings.TrimSuffix(text(key), " Mbps"), "0")) }
	server := Server{
		Name: text("name"), Protocol: text("type"), Host: text("server"), Port: proxy["port"].(int),
		Secret: cmp.Or(text("uuid"), text("password")), Flow: text("flow"), Network: text("network"),
		Path:       text("ws-opts", "path") + text("grpc-opts", "grpc-service-name") + text("xhttp-opts", "path"),
		HostHeader: text("ws-opts", "headers", "Host") + text("xhttp-opts", "host"), Mode: text("xhttp-opts", "mode"),
		ServerName: text("servername") + text("sni"), Fingerprint: text("client-fingerprint"),
		PublicKey: text("reality-opts", "public-key"), ShortID: text("reality-opts", "short-id"),
		CertificateSHA256: text("fingerprint"), Insecure: proxy["skip-cert-verify"] == true,
		Obfs: text("obfs-password"), HopPorts: text("ports"), UpMbps: mbps("up"), DownMbps: mbps("down"),
	}
	if server.Protocol == "ss" {
		server.Protocol, server.Cipher = "shadowsocks", text("cipher")
	}
	return server
}
