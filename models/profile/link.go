package profile

import (
	"cmp"
	"encoding/base64"
	"encoding/json"
	"net"
	"net/url"
	"strconv"
	"strings"

	"github.com/stile-console/stile/models/node"
)

// Escape percent-encodes all but letters, digits and -_.~. A space is never a plus, which clients would keep.
func Escape(text string) string { return strings.ReplaceAll(url.QueryEscape(text), "+", "%20") }

// Link is the entry's share link.
func (e Entry) Link() string {
	settings := e.Endpoint.Settings
	switch e.Protocol {
	case node.VMess:
		return e.vmessLink()
	case node.Shadowsocks:
		if settings.KeyLength() > 0 {
			return e.link("ss", settings.Cipher+":"+Escape(e.password()), "")
		}
		return e.link("ss", base64.RawURLEncoding.EncodeToString([]byte(settings.Cipher+":"+e.password())), "")
	case node.Hysteria2:
		return e.link("hysteria2", e.uuid, "/"+query("sni", e.serverName(), "insecure", e.insecure(), "obfs", settings.Obfs, "obfs-password", e.keys.ObfsPassword))
	case node.TUIC:
		return e.link("tuic", e.uuid+":"+e.uuid, query("congestion_control", settings.CongestionControl, "alpn", "h3", "sni", e.serverName(), "allow_insecure", e.insecure()))
	default:
		var encryption string
		if e.Protocol == node.VLESS {
			encryption = "none"
		}
		return e.link(string(e.Protocol), e.uuid, query(
			"encryption", encryption, "security", string(settings.Security), "type", string(settings.Network), "sni", e.serverName(),
			"fp", e.fingerprint(), "pbk", settings.PublicKey, "sid", settings.ShortID, "flow", e.Endpoint.Flow(),
			"path", settings.Path, "host", settings.Host, "serviceName", settings.ServiceName, "allowInsecure", e.insecure(),
		))
	}
}

func (e Entry) link(scheme, user, rest string) string {
	return scheme + "://" + user + "@" + net.JoinHostPort(e.Host, strconv.Itoa(e.Port)) + rest + "#" + Escape(e.Title)
}

func (e Entry) insecure() string {
	if e.Endpoint.Settings.AllowInsecure {
		return "1"
	}
	return ""
}

// query writes pairs of names and values in order, and leaves out the empty ones.
func query(pairs ...string) string {
	var parts []string
	for i := 0; i < len(pairs); i += 2 {
		if pairs[i+1] != "" {
			parts = append(parts, pairs[i]+"="+Escape(pairs[i+1]))
		}
	}
	return "?" + strings.Join(parts, "&")
}

func (e Entry) vmessLink() string {
	settings := e.Endpoint.Settings
	fields := map[string]string{
		"v": "2", "ps": e.Title, "add": e.Host, "port": strconv.Itoa(e.Port), "id": e.uuid, "aid": "0", "scy": "auto", "type": "none",
		"net": string(settings.Network), "host": settings.Host, "path": cmp.Or(settings.Path, settings.ServiceName), "tls": "", "sni": e.serverName(),
	}
	if e.secured() {
		fields["tls"] = "tls"
	}
	if settings.AllowInsecure {
		fields["insecure"] = "1"
	}
	text, _ := json.Marshal(fields) // A map of strings always encodes.
	return "vmess://" + base64.StdEncoding.EncodeToString(text)
}
