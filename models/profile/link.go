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

// Link is the entry's share link. It is of use only if the entry fits the format Raw.
func (e Entry) Link() string {
	settings := e.settings()
	switch e.Protocol {
	case node.VMess:
		return e.vmessLink()
	case node.Shadowsocks:
		if settings.KeyLength() > 0 {
			return e.link("ss", settings.Cipher+":"+Escape(e.password()), "")
		}
		return e.link("ss", base64.RawURLEncoding.EncodeToString([]byte(settings.Cipher+":"+e.password())), "")
	case node.Hysteria2:
		// Hysteria's own client checks a pin as well as the authority, unless it is told to be insecure.
		return e.link("hysteria2", e.uuid, "/"+query(
			"sni", e.serverName(), "insecure", flag(settings.SelfSigned()), "pinSHA256", settings.CertificateSHA256,
			"obfs", settings.Obfs, "obfs-password", e.keys.ObfsPassword, "mport", settings.HopPorts,
		))
	case node.TUIC:
		return e.link("tuic", e.uuid+":"+e.uuid, query(
			"congestion_control", settings.CongestionControl, "alpn", "h3", "sni", e.serverName(),
			"allow_insecure", flag(settings.AllowInsecure),
		))
	default:
		return e.xrayLink()
	}
}

func (e Entry) xrayLink() string {
	settings := e.settings()
	var encryption string
	if e.Protocol == node.VLESS {
		encryption = "none"
	}
	return e.link(string(e.Protocol), e.uuid, query(
		"encryption", encryption, "security", string(settings.Security), "type", string(settings.Network),
		"sni", e.serverName(), "fp", settings.ClientFingerprint(), "pbk", settings.PublicKey, "sid", settings.ShortID,
		"flow", e.Endpoint.Flow(), "path", settings.Path, "host", settings.Host, "mode", settings.Mode,
		"serviceName", settings.ServiceName,
		"allowInsecure", flag(settings.SkipsChecking()), "pcs", settings.CertificateSHA256,
	))
}

func (e Entry) link(scheme, user, rest string) string {
	return scheme + "://" + user + "@" + net.JoinHostPort(e.Host, strconv.Itoa(e.Port)) + rest + "#" + Escape(e.Title)
}

func flag(set bool) string {
	if set {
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

// vmessLink has the form that v2rayN defines, where "type" holds the mode of XHTTP.
func (e Entry) vmessLink() string {
	settings := e.settings()
	fields := map[string]string{
		"v": "2", "ps": e.Title, "add": e.Host, "port": strconv.Itoa(e.Port), "id": e.uuid, "aid": "0", "scy": "auto",
		"net": string(settings.Network), "type": cmp.Or(settings.Mode, "none"), "host": settings.Host,
		"path": cmp.Or(settings.Path, settings.ServiceName), "tls": "", "sni": e.serverName(),
	}
	if e.secured() {
		fields["tls"] = "tls"
	}
	optional := map[string]string{
		"insecure": flag(settings.SkipsChecking()), "pcs": settings.CertificateSHA256, "fp": settings.Fingerprint,
	}
	for name, value := range optional {
		if value != "" {
			fields[name] = value
		}
	}
	text, _ := json.Marshal(fields) // A map of strings always encodes.
	return "vmess://" + base64.StdEncoding.EncodeToString(text)
}
