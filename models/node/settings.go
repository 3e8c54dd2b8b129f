package node

import (
	"cmp"
	"regexp"
	"strings"

	"github.com/stile-console/stile/internal/check"
	"github.com/stile-console/stile/internal/fault"
	"github.com/stile-console/stile/internal/hostname"
)

// Security is how an endpoint's connections are wrapped.
type Security string

// The securities.
const (
	Plain   Security = "none"
	TLS     Security = "tls"
	Reality Security = "reality"
)

// Network is the transport under VLESS, VMess or Trojan.
type Network string

// The networks.
const (
	TCP       Network = "tcp"
	WebSocket Network = "ws"
	GRPC      Network = "grpc"
)

// Salamander is the obfuscation of Hysteria2.
const Salamander = "salamander"

// DefaultRealityName is the site that a Reality endpoint imitates unless told otherwise.
const DefaultRealityName = "www.apple.com"

const maxMbps = 100_000

// The choices for a setting, each with its default first.
var (
	Networks           = []Network{TCP, WebSocket, GRPC}
	Ciphers            = []string{"2022-blake3-aes-128-gcm", "2022-blake3-aes-256-gcm", "aes-128-gcm", "aes-256-gcm", "chacha20-ietf-poly1305"}
	CongestionControls = []string{"bbr", "cubic", "new_reno"}
)

var (
	shortIDPattern     = regexp.MustCompile(`^([0-9a-f]{2}){1,8}$`)
	serviceNamePattern = regexp.MustCompile(`^[\w.-]{1,100}$`)
)

// Settings is the part of an endpoint's configuration that is no secret. Only the fields that apply are set.
type Settings struct {
	Security          Security `json:"security,omitempty"`
	ServerName        string   `json:"server_name,omitempty"`
	AllowInsecure     bool     `json:"allow_insecure,omitempty"`
	ShortID           string   `json:"short_id,omitempty"`
	PublicKey         string   `json:"public_key,omitempty"`
	Dest              string   `json:"dest,omitempty"`
	DestPort          int      `json:"dest_port,omitempty"`
	Network           Network  `json:"network,omitempty"`
	Path              string   `json:"path,omitempty"`
	Host              string   `json:"host,omitempty"`
	ServiceName       string   `json:"service_name,omitempty"`
	Cipher            string   `json:"cipher,omitempty"`
	UpMbps            int      `json:"up_mbps,omitempty"`
	DownMbps          int      `json:"down_mbps,omitempty"`
	Obfs              string   `json:"obfs,omitempty"`
	CongestionControl string   `json:"congestion_control,omitempty"`
	// KeepSessions spares a QUIC endpoint the restart that ends the session of someone who has lost it.
	KeepSessions bool `json:"keep_sessions,omitempty"`
}

// Flow is the VLESS flow. Vision needs TLS or Reality straight over TCP.
func (e Endpoint) Flow() string {
	if e.Protocol == VLESS && e.Settings.Network == TCP && e.Settings.Security != Plain {
		return "xtls-rprx-vision"
	}
	return ""
}

// ServerName is the name that clients ask for in TLS: the one set, else the WebSocket's host, else the node's.
func (e Endpoint) ServerName(on Node) string {
	return cmp.Or(e.Settings.ServerName, e.Settings.Host, on.Host)
}

// KeyLength is the size in bytes of the keys of a Shadowsocks 2022 cipher, and 0 for any other.
func (s Settings) KeyLength() int {
	return map[string]int{"2022-blake3-aes-128-gcm": 16, "2022-blake3-aes-256-gcm": 32}[s.Cipher]
}

// settle checks the settings that apply to a protocol, fills in their defaults and drops the others.
func (s Settings) settle(protocol Protocol) (Settings, error) {
	clean := Settings{Security: s.Security, KeepSessions: s.KeepSessions && protocol.OverQUIC()}
	if err := choose("settings.security", &clean.Security, protocol.Securities()); err != nil {
		return clean, err
	}
	err := clean.takeSecurity(s)
	switch protocol {
	case Shadowsocks:
		clean.Cipher = s.Cipher
		return clean, choose("settings.cipher", &clean.Cipher, Ciphers)
	case Hysteria2:
		clean.UpMbps, clean.DownMbps, clean.Obfs = s.UpMbps, s.DownMbps, s.Obfs
		if clean.Obfs != "" {
			err = cmp.Or(err, check.OneOf("settings.obfs", &clean.Obfs, Salamander))
		}
		return clean, cmp.Or(err, check.Between("settings.up_mbps", s.UpMbps, 0, maxMbps), check.Between("settings.down_mbps", s.DownMbps, 0, maxMbps))
	case TUIC:
		clean.CongestionControl = s.CongestionControl
		err = cmp.Or(err, choose("settings.congestion_control", &clean.CongestionControl, CongestionControls))
	default:
		err = cmp.Or(err, clean.takeTransport(s))
	}
	return clean, err
}

func (s *Settings) takeSecurity(given Settings) error {
	switch s.Security {
	case TLS:
		s.ServerName, s.AllowInsecure = given.ServerName, given.AllowInsecure
		return hostname.CleanOptional("settings.server_name", &s.ServerName)
	case Reality:
		s.ServerName, s.Dest = cmp.Or(strings.TrimSpace(given.ServerName), DefaultRealityName), given.Dest
		s.ShortID, s.DestPort = cmp.Or(strings.ToLower(strings.TrimSpace(given.ShortID)), newShortID()), cmp.Or(given.DestPort, 443)
		if !shortIDPattern.MatchString(s.ShortID) {
			return fault.Invalid("settings.short_id", "Use an even number of hex digits, at most 16.")
		}
		return cmp.Or(hostname.Clean("settings.server_name", &s.ServerName), hostname.CleanOptional("settings.dest", &s.Dest),
			check.Between("settings.dest_port", s.DestPort, 1, maxPort))
	default:
		return nil
	}
}

func (s *Settings) takeTransport(given Settings) error {
	s.Network = given.Network
	if err := choose("settings.network", &s.Network, Networks); err != nil {
		return err
	}
	switch s.Network {
	case WebSocket:
		if s.Security == Reality {
			return fault.Invalid("settings.network", "Reality works over TCP or gRPC. For WebSocket, choose TLS.")
		}
		s.Path, s.Host = "/"+strings.TrimPrefix(strings.TrimSpace(given.Path), "/"), given.Host
		return cmp.Or(check.Line("settings.path", &s.Path, 200), hostname.CleanOptional("settings.host", &s.Host))
	case GRPC:
		s.ServiceName = cmp.Or(strings.TrimSpace(given.ServiceName), "grpc")
		if !serviceNamePattern.MatchString(s.ServiceName) {
			return fault.Invalid("settings.service_name", "Use up to 100 letters, digits, dots, hyphens and underscores.")
		}
	}
	return nil
}

// choose takes the first choice for an empty value.
func choose[S ~string](field string, value *S, choices []S) error {
	*value = cmp.Or(*value, choices[0])
	return check.OneOf(field, value, choices...)
}
