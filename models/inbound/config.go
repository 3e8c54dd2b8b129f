package inbound

import (
	"context"
	"strconv"
	"strings"

	"github.com/stile-console/stile/models/node"
)

// Config is an endpoint as the UniProxy API describes it. Any changed byte makes the daemon restart the inbound.
type Config struct {
	Protocol   node.Protocol `json:"protocol"`
	ServerPort int           `json:"server_port"`
	Base       Intervals     `json:"base_config"`
	Host       string        `json:"host,omitempty"`
	ServerName string        `json:"server_name,omitempty"`
	*Stream
	*QUIC
	Cipher    string `json:"cipher,omitempty"`
	ServerKey string `json:"server_key,omitempty"`
}

// Intervals are in seconds.
type Intervals struct {
	Push int `json:"push_interval"`
	Pull int `json:"pull_interval"`
}

// Stream is the part for VLESS, VMess and Trojan. Daemons disagree on the transport's key, so it goes under both.
type Stream struct {
	Network        node.Network `json:"network"`
	Transport      Transport    `json:"network_settings"`
	TransportAgain Transport    `json:"networkSettings"`
	// TLS is 0 for none, 1 for TLS and 2 for Reality.
	TLS     int      `json:"tls"`
	Flow    string   `json:"flow,omitempty"`
	Reality *Reality `json:"tls_settings,omitempty"`
}

// Transport holds the settings of WebSocket, gRPC or XHTTP.
type Transport struct {
	Path        string            `json:"path,omitempty"`
	Headers     map[string]string `json:"headers,omitempty"`
	ServiceName string            `json:"serviceName,omitempty"`
	Host        string            `json:"host,omitempty"`
	Mode        string            `json:"mode,omitempty"`
}

// Reality holds the site that an endpoint imitates, and its key.
type Reality struct {
	ServerName string `json:"server_name"`
	Dest       string `json:"dest,omitempty"`
	ServerPort string `json:"server_port"`
	PrivateKey string `json:"private_key"`
	ShortID    string `json:"short_id"`
}

// QUIC is the part for Hysteria2 and TUIC.
type QUIC struct {
	UpMbps            int    `json:"up_mbps"`
	DownMbps          int    `json:"down_mbps"`
	Obfs              string `json:"obfs,omitempty"`
	ObfsPassword      string `json:"obfs-password,omitempty"`
	CongestionControl string `json:"congestion_control,omitempty"`
	ZeroRTT           bool   `json:"zero_rtt_handshake"`
	// Restarts means nothing to a daemon, which restarts because it changed.
	Restarts int64 `json:"stile_restarts"`
}

// tlsKinds are the numbers by which daemons know a security.
var tlsKinds = map[node.Security]int{node.Plain: 0, node.TLS: 1, node.Reality: 2}

// Config describes an endpoint to V2bX or XrayR.
func (s *Store) Config(ctx context.Context, caller node.Caller) (Config, error) {
	on, endpoint, settings := caller.Node, caller.Endpoint, caller.Endpoint.Settings
	keys, err := s.nodes.Keys(endpoint)
	if err != nil {
		return Config{}, err
	}
	config := Config{
		Protocol: endpoint.Protocol, ServerPort: endpoint.Port, Base: intervalsOf(on),
		Cipher: settings.Cipher, ServerKey: keys.ServerKey,
	}
	if settings.Security == node.TLS {
		config.Host, config.ServerName = on.Host, endpoint.ServerName(on)
	}
	if endpoint.Protocol.HasTransport() {
		transport := transportOf(settings)
		config.Stream = &Stream{
			Network: settings.Network, Transport: transport, TransportAgain: transport,
			TLS: tlsKinds[settings.Security], Flow: endpoint.Flow(), Reality: realityOf(settings, keys),
		}
	}
	if endpoint.Protocol.OverQUIC() {
		config.QUIC = &QUIC{
			UpMbps: settings.UpMbps, DownMbps: settings.DownMbps, Obfs: settings.Obfs, ObfsPassword: keys.ObfsPassword,
			CongestionControl: settings.CongestionControl,
		}
		config.Restarts, err = s.restarts(ctx, caller)
	}
	return config, err
}

func intervalsOf(on node.Node) Intervals {
	return Intervals{Push: on.PollSeconds, Pull: on.PollSeconds}
}

func transportOf(settings node.Settings) Transport {
	transport := Transport{Path: settings.Path, ServiceName: settings.ServiceName, Mode: settings.Mode}
	if settings.Network == node.XHTTP {
		// XHTTP refuses a host among its headers.
		transport.Host = settings.Host
	} else if settings.Host != "" {
		transport.Headers = map[string]string{"Host": settings.Host}
	}
	return transport
}

// realityOf is nil for any other security.
func realityOf(settings node.Settings, keys node.Keys) *Reality {
	if settings.Security != node.Reality {
		return nil
	}
	reality := &Reality{
		ServerName: settings.ServerName, Dest: settings.Dest, ServerPort: strconv.Itoa(settings.DestPort),
		PrivateKey: keys.PrivateKey, ShortID: settings.ShortID,
	}
	if strings.Contains(settings.Dest, ":") {
		// The daemon joins it to the port with a bare colon.
		reality.Dest = "[" + settings.Dest + "]"
	}
	return reality
}
