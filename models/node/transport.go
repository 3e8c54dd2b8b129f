package node

import (
	"cmp"
	"regexp"
	"strings"

	"github.com/stile-console/stile/internal/check"
	"github.com/stile-console/stile/internal/fault"
	"github.com/stile-console/stile/internal/hostname"
)

// Network is the transport under VLESS, VMess or Trojan.
type Network string

// The networks.
const (
	TCP       Network = "tcp"
	WebSocket Network = "ws"
	GRPC      Network = "grpc"
	XHTTP     Network = "xhttp"
)

const maxPathLength = 200

// The choices for a transport, each with its default first.
var (
	Networks   = []Network{TCP, WebSocket, GRPC, XHTTP}
	XHTTPModes = []string{"auto", "packet-up", "stream-up", "stream-one"}
)

var serviceNamePattern = regexp.MustCompile(`^[\w.-]{1,100}$`)

// Flow is the VLESS flow. Vision needs TLS or Reality straight over TCP.
func (e Endpoint) Flow() string {
	if e.Protocol == VLESS && e.Settings.Network == TCP && e.Settings.Security != Plain {
		return "xtls-rprx-vision"
	}
	return ""
}

func (s *Settings) takeTransport(protocol Protocol, given Settings) error {
	const field = "settings.network"
	s.Network = given.Network
	if err := choose(field, &s.Network, Networks); err != nil {
		return err
	}
	switch s.Network {
	case WebSocket:
		if s.Security == Reality {
			return fault.Invalid(field, "Reality works over TCP, gRPC or XHTTP. For WebSocket, choose TLS.")
		}
		return s.takePathAndHost(given)
	case XHTTP:
		// v2node and V2bX would stop, with all their other endpoints.
		if protocol == Trojan {
			return fault.Invalid(field, "XHTTP carries VLESS and VMess, not Trojan.")
		}
		s.Mode = strings.TrimSpace(given.Mode)
		if err := choose("settings.mode", &s.Mode, XHTTPModes); err != nil {
			return err
		}
		return s.takePathAndHost(given)
	case GRPC:
		s.ServiceName = cmp.Or(strings.TrimSpace(given.ServiceName), "grpc")
		if !serviceNamePattern.MatchString(s.ServiceName) {
			return fault.Invalid("settings.service_name",
				"Use up to 100 letters, digits, dots, hyphens and underscores.")
		}
	}
	return nil
}

func (s *Settings) takePathAndHost(given Settings) error {
	s.Path = "/" + strings.TrimPrefix(trimPasted(given.Path), "/")
	s.Host = given.Host
	return cmp.Or(check.Line("settings.path", &s.Path, maxPathLength), hostname.CleanOptional("settings.host", &s.Host))
}
