package profile

import (
	"bytes"
	"errors"

	"go.yaml.in/yaml/v3"

	"github.com/stile-console/stile/models/node"
)

// quoted is a string that is always written in quotes, so that no parser takes an id or a name for a number or a date.
type quoted string

func (q quoted) MarshalYAML() (any, error) {
	return &yaml.Node{Kind: yaml.ScalarNode, Style: yaml.DoubleQuotedStyle, Value: string(q)}, nil
}

type clashFile struct {
	MixedPort int          `yaml:"mixed-port"`
	AllowLAN  bool         `yaml:"allow-lan"`
	Mode      quoted       `yaml:"mode"`
	Proxies   []clashProxy `yaml:"proxies"`
	Groups    []clashGroup `yaml:"proxy-groups,omitempty"`
	Rules     []quoted     `yaml:"rules,omitempty"`
}

type clashGroup struct {
	Name    quoted   `yaml:"name"`
	Type    quoted   `yaml:"type"`
	Proxies []quoted `yaml:"proxies"`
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
	Fingerprint  quoted            `yaml:"client-fingerprint,omitempty"`
	Reality      map[string]quoted `yaml:"reality-opts,omitempty"`
	Network      quoted            `yaml:"network,omitempty"`
	WebSocket    *clashWebSocket   `yaml:"ws-opts,omitempty"`
	GRPC         map[string]quoted `yaml:"grpc-opts,omitempty"`
	Obfs         quoted            `yaml:"obfs,omitempty"`
	ObfsPassword quoted            `yaml:"obfs-password,omitempty"`
	ALPN         []quoted          `yaml:"alpn,omitempty"`
	Congestion   quoted            `yaml:"congestion-controller,omitempty"`
}

type clashWebSocket struct {
	Path    quoted            `yaml:"path"`
	Headers map[string]quoted `yaml:"headers,omitempty"`
}

var clashRules = []quoted{
	"IP-CIDR,10.0.0.0/8,DIRECT,no-resolve", "IP-CIDR,172.16.0.0/12,DIRECT,no-resolve", "IP-CIDR,192.168.0.0/16,DIRECT,no-resolve", "MATCH," + selectorName,
}

func (p Profile) clash() ([]byte, error) {
	file := clashFile{MixedPort: 7890, Mode: "rule"}
	selector := clashGroup{Name: selectorName, Type: "select"}
	for _, entry := range p.Entries {
		file.Proxies, selector.Proxies = append(file.Proxies, entry.clash()), append(selector.Proxies, quoted(entry.Title))
	}
	// An empty group would be rejected.
	if len(p.Entries) > 0 {
		file.Groups, file.Rules = []clashGroup{selector}, clashRules
	}
	var text bytes.Buffer
	encoder := yaml.NewEncoder(&text)
	encoder.SetIndent(2)
	err := errors.Join(encoder.Encode(file), encoder.Close())
	return text.Bytes(), err
}

func (e Entry) clash() clashProxy {
	settings := e.Endpoint.Settings
	proxy := clashProxy{
		Name: quoted(e.Title), Type: quoted(e.Protocol), Server: quoted(e.Host), Port: e.Port, UDP: true,
		Cipher: quoted(settings.Cipher), Flow: quoted(e.Endpoint.Flow()), SkipVerify: settings.AllowInsecure, Fingerprint: quoted(e.fingerprint()),
		Network: quoted(settings.Network), Obfs: quoted(settings.Obfs), ObfsPassword: quoted(e.keys.ObfsPassword), Congestion: quoted(settings.CongestionControl),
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
		proxy.Reality = map[string]quoted{"public-key": quoted(settings.PublicKey), "short-id": quoted(settings.ShortID)}
	}
	switch settings.Network {
	case node.WebSocket:
		proxy.WebSocket = &clashWebSocket{Path: quoted(settings.Path)}
		if settings.Host != "" {
			proxy.WebSocket.Headers = map[string]quoted{"Host": quoted(settings.Host)}
		}
	case node.GRPC:
		proxy.GRPC = map[string]quoted{"grpc-service-name": quoted(settings.ServiceName)}
	}
	return proxy
}
