package profiletest

import (
	"cmp"
	"encoding/base64"
	"net/url"
	"strings"

	"github.com/stretchr/testify/require"
	"github.com/tidwall/gjson"
)

func parseLink(t require.TestingT, line string) Server {
	require.NotContains(t, line, " ")
	if encoded, isVMess := strings.CutPrefix(line, "vmess://"); isVMess {
		return parseVMess(t, decode(t, base64.StdEncoding, encoded))
	}
	link, err := url.Parse(line)
	require.NoError(t, err)
	require.NotContains(t, link.RawQuery, "+")
	query := link.Query()
	server := Server{
		Name: link.Fragment, Protocol: link.Scheme, Host: link.Hostname(), Port: number(t, link.Port()),
		Secret: link.User.Username(), Flow: query.Get("flow"), Network: query.Get("type"), Mode: query.Get("mode"),
		Path: query.Get("path") + query.Get("serviceName"), HostHeader: query.Get("host"),
		ServerName: query.Get("sni"), PublicKey: query.Get("pbk"), ShortID: query.Get("sid"),
		Fingerprint: query.Get("fp"), CertificateSHA256: query.Get("pcs"),
		Obfs: query.Get("obfs-password"), HopPorts: query.Get("mport"),
		Insecure: cmp.Or(query.Get("allowInsecure"), query.Get("insecure"), query.Get("allow_insecure")) == "1",
	}
	if pin := query.Get("pinSHA256"); pin != "" {
		require.True(t, server.Insecure, "Hysteria would ask for an authority as well as the pin")
		server.CertificateSHA256, server.Insecure = pin, false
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

func parseVMess(t require.TestingT, fields string) Server {
	field := func(name string) string { return gjson.Get(fields, name).String() }
	server := Server{
		Name: field("ps"), Protocol: "vmess", Host: field("add"), Port: number(t, field("port")), Secret: field("id"),
		Network: field("net"), Path: field("path"), HostHeader: field("host"), ServerName: field("sni"),
		Fingerprint: field("fp"), CertificateSHA256: field("pcs"), Insecure: field("insecure") == "1",
	}
	if server.Network == "xhttp" {
		server.Mode = field("type")
	}
	return server
}
