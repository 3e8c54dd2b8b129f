package profile

import (
	"strconv"

	"go.yaml.in/yaml/v3"

	"github.com/stile-console/stile/models/node"
)

// quoted is a string that is always written in quotes, so that no parser takes an id or a name for a number or a date.
type quoted string

func (q quoted) MarshalYAML() (any, error) { return q.node(), nil }

func (q quoted) node() *yaml.Node {
	return &yaml.Node{Kind: yaml.ScalarNode, Style: yaml.DoubleQuotedStyle, Value: string(q)}
}

type clashProxy struct {
	Name         quoted            `yaml:"name"`
	Type         quoted            `yaml:"type"`
	Server       quoted            `yaml:"server"`
	Port         int               `yaml:"port"`
	UDP          bool              `yaml:"udp"`
	UUID         quoted            `yaml:"uuid,omitempty"`
	Password     quoted            `yaml:"password,omitempty"`
	AlterID      *int              `yaml:"alterId,omitempty"`
	Cipher       quoted            `yaml:"cipher,omitempty"`
	Flow         quoted            `yaml:"flow,omitempty"`
	TLS          bool              `yaml:"tls,omitempty"`
	ServerName   quoted            `yaml:"servername,omitempty"`
	SNI          quoted            `yaml:"sni,omitempty"`
	SkipVerify   bool              `yaml:"skip-cert-verify,omitempty"`
	Pin          quoted            `yaml:"fingerprint,omitempty"`
	Fingerprint  quoted            `yaml:"client-fingerprint,omitempty"`
	Reality      map[string]quoted `yaml:"reality-opts,omitempty"`
	Network      quoted            `yaml:"network,omitempty"`
	WebSocket    *clashWebSocket   `yaml:"ws-opts,omitempty"`
	GRPC         map[string]quoted `yaml:"grpc-opts,omitempty"`
	XHTTP        *clashXHTTP       `yaml:"xhttp-opts,omitempty"`
	HopPorts     quoted            `yaml:"ports,omitempty"`
	Up           quoted            `yaml:"up,omitempty"`
	Down         quoted            `yaml:"down,omitempty"`
	Obfs         quoted            `yaml:"obfs,omitempty"`
	ObfsPassword quoted            `yaml:"obfs-password,omitempty"`
	ALPN         []quoted          `yaml:"alpn,omitempty"`
	Congestion   quoted            `yaml:"congestion-controller,omitempty"`
}

type clashWebSocket struct {
	Path    quoted            `yaml:"path"`
	Headers map[string]quoted `yaml:"headers,omitempty"`
}

type clashXHTTP struct {
	Path quoted `yaml:"path"`
	Host quoted `yaml:"host,omitempty"`
	Mode quoted `yaml:"mode"`
}

func (e Entry) clash() clashProxy {
	settings := e.settings()
	up, down := e.bandwidth()
	proxy := clashProxy{
		Name: quoted(e.Title), Type: quoted(e.Protocol), Server: quoted(e.Host), Port: e.Port, UDP: true,
		Cipher: quoted(settings.Cipher), Flow: quoted(e.Endpoint.Flow()),
		Congestion: quoted(settings.CongestionControl),
		SkipVerify: settings.SkipsChecking(), Pin: quoted(settings.CertificateSHA256),
		Fingerprint: quoted(settings.ClientFingerprint()),
		Obfs:        quoted(settings.Obfs), ObfsPassword: quoted(e.keys.ObfsPassword),
		HopPorts: quoted(settings.HopPorts), Up: clashRate(up), Down: clashRate(down),
	}
	if e.Protocol == node.VLESS || e.Protocol == node.VMess {
		proxy.UUID, proxy.TLS, proxy.ServerName = quoted(e.uuid), e.secured(), quoted(e.serverName())
	} else {
		proxy.Password, proxy.SNI = quoted(e.password()), quoted(e.serverName())
	}
	switch e.Protocol {
	case node.VMess:
		proxy.AlterID, proxy.Cipher = new(0), "auto"
	case node.Shadowsocks:
		proxy.Type = "ss"
	case node.TUIC:
		proxy.UUID, proxy.ALPN = quoted(e.uuid), []quoted{"h3"}
	}
	if settings.Security == node.Reality {
		proxy.Reality = map[string]quoted{
			"public-key": quoted(settings.PublicKey), "short-id": quoted(settings.ShortID),
		}
	}
	proxy.setTransport(settings)
	return proxy
}

func (p *clashProxy) setTransport(settings node.Settings) {
	p.Network = quoted(settings.Network)
	switch settings.Network {
	case node.WebSocket:
		p.WebSocket = &clashWebSocket{Path: quoted(settings.Path)}
		if settings.Host != "" {
			p.WebSocket.Headers = map[string]quoted{"Host": quoted(settings.Host)}
		}
	case node.GRPC:
		p.GRPC = map[string]quoted{"grpc-service-name": quoted(settings.ServiceName)}
	case node.XHTTP:
		p.XHTTP = &clashXHTTP{Path: quoted(settings.Path), Host: quoted(settings.Host), Mode: quoted(settings.Mode)}
	}
}

func clashRate(mbps int) quoted {
	if mbps == 0 {
		return ""
	}
	return quoted(strconv.Itoa(mbps) + " Mbps")
}
