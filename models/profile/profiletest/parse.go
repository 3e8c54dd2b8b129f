// Package profiletest reads subscriptions back as clients do. It shares no code with what writes them.
package profiletest

import (
	"cmp"
	"encoding/base64"
	"net/url"
	"strconv"
	"strings"

	"github.com/stretchr/testify/require"
	"github.com/tidwall/gjson"
	"go.yaml.in/yaml/v3"
)

// Formats names every format.
var Formats = []string{"raw", "base64", "clash", "sing-box"}

// Server is what a client needs to connect to one entry. What does not apply is empty.
type Server struct {
	Name, Protocol, Host string
	Port                 int
	// Secret is the uuid or the password.
	Secret, Cipher, Flow                 string
	Network, Path, HostHeader            string
	ServerName, PublicKey, ShortID, Obfs string
	Insecure                             bool
}

// Parse reads a subscription, and fails on what a client would reject. The result is never nil.
func Parse(t require.TestingT, format, body string) []Server {
	switch format {
	case "clash":
		return parseClash(t, body)
	case "sing-box":
		return parseSingBox(t, body)
	case "base64":
		body = decode(t, base64.StdEncoding, body)
	}
	servers := []Server{}
	for line := range strings.Lines(body) {
		servers = append(servers, parseLink(t, strings.TrimSuffix(line, "\n")))
	}
	return servers
}

func decode(t require.TestingT, encoding *base64.Encoding, text string) string {
	data, err := encoding.DecodeString(text)
	require.NoError(t, err)
	return string(data)
}

func parseLink(t require.TestingT, line string) Server {
	require.NotContains(t, line, " ")
	if encoded, isVMess := strings.CutPrefix(line, "vmess://"); isVMess {
		field := func(name string) string { return gjson.Get(decode(t, base64.StdEncoding, encoded), name).String() }
		return Server{
			Name: field("ps"), Protocol: "vmess", Host: field("add"), Port: number(t, field("port")), Secret: field("id"),
			Network: field("net"), Path: field("path"), HostHeader: field("host"), ServerName: field("sni"), Insecure: field("insecure") == "1",
		}
	}
	link, err := url.Parse(line)
	require.NoError(t, err)
	require.NotContains(t, link.RawQuery, "+")
	query := link.Query()
	server := Server{
		Name: link.Fragment, Protocol: link.Scheme, Host: link.Hostname(), Port: number(t, link.Port()), Secret: link.User.Username(),
		Flow: query.Get("flow"), Network: query.Get("type"), Path: query.Get("path") + query.Get("serviceName"), HostHeader: query.Get("host"),
		ServerName: query.Get("sni"), PublicKey: query.Get("pbk"), ShortID: query.Get("sid"), Obfs: query.Get("obfs-password"),
		Insecure: cmp.Or(query.Get("allowInsecure"), query.Get("insecure"), query.Get("allow_insecure")) == "1",
	}
	if link.Scheme == "ss" {
		server.Protocol = "shadowsocks"
		if password, plain := link.User.Password(); plain {
			server.Cipher, server.Secret = link.User.Username(), password
		} else {
			server.Cipher, server.Secret, _ = strings.Cut(decode(t, base64.RawURLEncoding, link.User.Username()), ":")
		}
	}
	return server
}

func number(t require.TestingT, text string) int {
	value, err := strconv.Atoi(text)
	require.NoError(t, err)
	return value
}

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
		server := Server{
			Name: text("name"), Protocol: text("type"), Host: text("server"), Port: proxy["port"].(int), Secret: cmp.Or(text("uuid"), text("password")),
			Flow: text("flow"), Network: text("network"), Path: text("ws-opts", "path") + text("grpc-opts", "grpc-service-name"),
			HostHeader: text("ws-opts", "headers", "Host"), ServerName: text("servername") + text("sni"), Obfs: text("obfs-password"),
			PublicKey: text("reality-opts", "public-key"), ShortID: text("reality-opts", "short-id"), Insecure: proxy["skip-cert-verify"] == true,
		}
		if server.Protocol == "ss" {
			server.Protocol, server.Cipher = "shadowsocks", text("cipher")
		}
		servers = append(servers, server)
	}
	require.Len(t, file.Groups, min(len(servers), 1))
	for _, group := range file.Groups {
		requireSelects(t, group.Proxies, servers, group.Name, "DIRECT", "REJECT")
		require.Contains(t, file.Rules, "MATCH,"+group.Name)
	}
	return servers
}

func parseSingBox(t require.TestingT, body string) []Server {
	require.True(t, gjson.Valid(body))
	servers := []Server{}
	for _, outbound := range gjson.Get(body, "outbounds.#(server)#").Array() {
		text := func(path string) string { return outbound.Get(path).String() }
		server := Server{
			Name: text("tag"), Protocol: text("type"), Host: text("server"), Port: number(t, text("server_port")), Secret: cmp.Or(text("uuid"), text("password")),
			Cipher: text("method"), Flow: text("flow"), Path: text("transport.path") + text("transport.service_name"), HostHeader: text("transport.headers.Host"),
			ServerName: text("tls.server_name"), PublicKey: text("tls.reality.public_key"), ShortID: text("tls.reality.short_id"),
			Obfs: text("obfs.password"), Insecure: text("tls.insecure") == "true",
		}
		if server.Protocol == "vless" || server.Protocol == "vmess" || server.Protocol == "trojan" {
			server.Network = cmp.Or(text("transport.type"), "tcp")
		}
		servers = append(servers, server)
	}
	selector := gjson.Get(body, `outbounds.#(type=="selector")`)
	require.Equal(t, len(servers) > 0, selector.Exists())
	require.Equal(t, cmp.Or(selector.Get("tag").String(), "direct"), gjson.Get(body, "route.final").String())
	var selected []string
	for _, tag := range selector.Get("outbounds").Array() {
		selected = append(selected, tag.String())
	}
	requireSelects(t, selected, servers, selector.Get("tag").String(), "direct")
	return servers
}

// requireSelects checks that a selector lists every entry, and that no name is repeated or reserved.
func requireSelects(t require.TestingT, selected []string, servers []Server, taken ...string) {
	require.Len(t, selected, len(servers))
	for i, server := range servers {
		require.Equal(t, server.Name, selected[i])
		require.NotContains(t, taken, server.Name)
		taken = append(taken, server.Name)
	}
}
