package node

import (
	"cmp"

	"github.com/stile-console/stile/internal/check"
)

// Salamander is the obfuscation of Hysteria2.
const Salamander = "salamander"

const maxMbps = 100_000

// The choices for a setting, each with its default first.
var (
	Ciphers = []string{
		"2022-blake3-aes-128-gcm", "2022-blake3-aes-256-gcm", "aes-128-gcm", "aes-256-gcm", "chacha20-ietf-poly1305",
	}
	CongestionControls = []string{"bbr", "cubic", "new_reno"}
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
	// Mode is how XHTTP uploads.
	Mode string `json:"mode,omitempty"`
	// Fingerprint is the browser whose TLS handshake clients imitate.
	Fingerprint string `json:"fingerprint,omitempty"`
	// HopPorts are the ports that the node's firewall redirects to a Hysteria2 endpoint.
	HopPorts string `json:"hop_ports,omitempty"`
	// CertificateSHA256 is the hash, in hex, of the one certificate that clients accept.
	CertificateSHA256 string `json:"certificate_sha256,omitempty"`
	// PublicKeySHA256 is the hash, in base64, of that certificate's key, which is what sing-box pins.
	PublicKeySHA256 string `json:"public_key_sha256,omitempty"`
	// SkipPin is for clients that see another certificate than the node's, as behind a CDN.
	SkipPin bool `json:"skip_pin,omitempty"`
}

// KeyLength is the size in bytes of the keys of a Shadowsocks 2022 cipher, and 0 for any other.
func (s Settings) KeyLength() int {
	return map[string]int{"2022-blake3-aes-128-gcm": 16, "2022-blake3-aes-256-gcm": 32}[s.Cipher]
}

// settle checks the settings that apply to a protocol, fills in their defaults and drops the others.
func (s Settings) settle(protocol Protocol) (Settings, error) {
	clean := Settings{KeepSessions: s.KeepSessions && protocol.OverQUIC()}
	err := clean.takeSecurity(protocol, s)
	if err != nil {
		return clean, err
	}
	switch protocol {
	case Shadowsocks:
		clean.Cipher = s.Cipher
		err = choose("settings.cipher", &clean.Cipher, Ciphers)
	case Hysteria2:
		err = clean.takeHysteria2(s)
	case TUIC:
		clean.CongestionControl = s.CongestionControl
		err = choose("settings.congestion_control", &clean.CongestionControl, CongestionControls)
	default:
		err = clean.takeTransport(protocol, s)
	}
	return clean, err
}

func (s *Settings) takeHysteria2(given Settings) error {
	s.UpMbps = given.UpMbps
	s.DownMbps = given.DownMbps
	s.Obfs = given.Obfs
	s.HopPorts = given.HopPorts
	if s.Obfs != "" {
		if err := check.OneOf("settings.obfs", &s.Obfs, Salamander); err != nil {
			return err
		}
	}
	return cmp.Or(
		check.Between("settings.up_mbps", s.UpMbps, 0, maxMbps),
		check.Between("settings.down_mbps", s.DownMbps, 0, maxMbps),
		cleanHopPorts(&s.HopPorts),
	)
}

// choose takes the first choice for an empty value.
func choose[S ~string](field string, value *S, choices []S) error {
	*value = cmp.Or(*value, choices[0])
	return check.OneOf(field, value, choices...)
}
