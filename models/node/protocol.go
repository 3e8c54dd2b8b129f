package node

import (
	"slices"
	"strings"

	"github.com/stile-console/stile/internal/check"
)

// Protocol is what an endpoint speaks, and a column of the matrix.
type Protocol string

// The protocols.
const (
	VLESS       Protocol = "vless"
	Shadowsocks Protocol = "shadowsocks"
	VMess       Protocol = "vmess"
	Trojan      Protocol = "trojan"
	Hysteria2   Protocol = "hysteria2"
	TUIC        Protocol = "tuic"
)

// Protocols lists them in the order of the matrix and of subscriptions.
var Protocols = []Protocol{VLESS, Shadowsocks, VMess, Trojan, Hysteria2, TUIC}

var (
	protocolLabels = map[Protocol]string{
		VLESS: "VLESS", Shadowsocks: "Shadowsocks", VMess: "VMess", Trojan: "Trojan", Hysteria2: "Hysteria2", TUIC: "TUIC",
	}
	protocolAliases = map[string]Protocol{"ss": Shadowsocks, "ss2022": Shadowsocks, "hy2": Hysteria2, "hysteria 2": Hysteria2}
)

// ParseProtocol reads a protocol in any case, or by its usual short name.
func ParseProtocol(field, text string) (Protocol, error) {
	if protocol, ok := protocolAliases[strings.ToLower(strings.TrimSpace(text))]; ok {
		return protocol, nil
	}
	protocol := Protocol(text)
	err := check.OneOf(field, &protocol, Protocols...)
	return protocol, err
}

// Label is the protocol's name as its authors write it.
func (p Protocol) Label() string { return protocolLabels[p] }

// Rank is the protocol's place in Protocols.
func (p Protocol) Rank() int { return slices.Index(Protocols, p) }

// Securities lists the securities that the protocol can have, the default first.
func (p Protocol) Securities() []Security {
	switch p {
	case VLESS:
		return []Security{Reality, TLS, Plain}
	case VMess:
		return []Security{Plain, TLS}
	case Shadowsocks:
		return []Security{Plain}
	default:
		return []Security{TLS}
	}
}

// HasTransport reports whether the protocol has a choice of networks.
func (p Protocol) HasTransport() bool { return p == VLESS || p == VMess || p == Trojan }

// OverQUIC reports whether the protocol listens on UDP alone.
func (p Protocol) OverQUIC() bool { return p == Hysteria2 || p == TUIC }

// clashesWith reports whether two protocols cannot share a port number. Shadowsocks takes both TCP and UDP.
func (p Protocol) clashesWith(other Protocol) bool {
	return p == Shadowsocks || other == Shadowsocks || p.OverQUIC() == other.OverQUIC()
}
