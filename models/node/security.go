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

// DefaultRealityName is the site that a Reality endpoint imitates unless told otherwise.
const DefaultRealityName = "www.amazon.com"

// Fingerprints are the browsers whose handshake Xray, mihomo and sing-box can all imitate.
var Fingerprints = []string{"chrome", "firefox", "safari", "ios", "android", "edge", "360", "qq", "random"}

var shortIDPattern = regexp.MustCompile(`^([0-9a-f]{2}){1,8}$`)

// ImitatesApple reports Reality on a name that Xray warns may get the node's address blocked.
func (s Settings) ImitatesApple() bool {
	named := strings.Contains(s.ServerName, "apple") || strings.Contains(s.ServerName, "icloud")
	return named && s.Security == Reality
}

// ClientFingerprint is the browser whose handshake a client imitates, if any. Reality needs one.
func (s Settings) ClientFingerprint() string {
	if s.Security == Reality {
		return cmp.Or(s.Fingerprint, Fingerprints[0])
	}
	return s.Fingerprint
}

func (s *Settings) takeSecurity(protocol Protocol, given Settings) error {
	s.Security = given.Security
	if err := choose("settings.security", &s.Security, protocol.Securities()); err != nil {
		return err
	}
	if s.Security == Plain {
		return nil
	}
	if protocol.HasTransport() {
		if err := s.takeFingerprint(given.Fingerprint); err != nil {
			return err
		}
	}
	if s.Security == Reality {
		return s.takeReality(given)
	}
	return s.takeTLS(given)
}

func (s *Settings) takeFingerprint(given string) error {
	const field = "settings.fingerprint"
	s.Fingerprint = strings.TrimSpace(given)
	if s.Fingerprint == "" {
		return nil
	}
	if err := check.OneOf(field, &s.Fingerprint, Fingerprints...); err != nil {
		return err
	}
	if s.Security == Reality && (s.Fingerprint == "android" || s.Fingerprint == "360") {
		return fault.Invalid(field, "Reality needs TLS 1.3, which this fingerprint lacks.")
	}
	return nil
}

func (s *Settings) takeTLS(given Settings) error {
	s.ServerName = given.ServerName
	s.AllowInsecure = given.AllowInsecure
	s.SkipPin = given.SkipPin
	if err := hostname.CleanOptional("settings.server_name", &s.ServerName); err != nil {
		return err
	}
	if s.SkipPin {
		return nil
	}
	return s.takePin(given.CertificateSHA256, given.PublicKeySHA256)
}

func (s *Settings) takeReality(given Settings) error {
	s.ServerName = cmp.Or(strings.TrimSpace(given.ServerName), DefaultRealityName)
	s.Dest = given.Dest
	s.DestPort = cmp.Or(given.DestPort, 443)
	s.ShortID = cmp.Or(strings.ToLower(strings.TrimSpace(given.ShortID)), newShortID())
	if !shortIDPattern.MatchString(s.ShortID) {
		return fault.Invalid("settings.short_id", "Use an even number of hex digits, at most 16.")
	}
	return cmp.Or(
		hostname.Clean("settings.server_name", &s.ServerName),
		hostname.CleanOptional("settings.dest", &s.Dest),
		check.Between("settings.dest_port", s.DestPort, 1, maxPort),
	)
}
