package profile

import (
	"net/url"
	"strconv"

	"github.com/stile-console/stile/models/node"
)

type singOutbound struct {
	Type       string         `json:"type"`
	Tag        string         `json:"tag"`
	Server     string         `json:"server,omitempty"`
	ServerPort int            `json:"server_port,omitempty"`
	HopPorts   []string       `json:"server_ports,omitempty"`
	UpMbps     int            `json:"up_mbps,omitempty"`
	DownMbps   int            `json:"down_mbps,omitempty"`
	UUID       string         `json:"uuid,omitempty"`
	Password   string         `json:"password,omitempty"`
	Method     string         `json:"method,omitempty"`
	Security   string         `json:"security,omitempty"`
	Flow       string         `json:"flow,omitempty"`
	Congestion string         `json:"congestion_control,omitempty"`
	Obfs       singObfs       `json:"obfs,omitzero"`
	TLS        *singTLS       `json:"tls,omitempty"`
	Transport  *singTransport `json:"transport,omitempty"`
}

type singObfs struct {
	Type     string `json:"type"`
	Password string `json:"password"`
}

type singTLS struct {
	Enabled    bool        `json:"enabled"`
	ServerName string      `json:"server_name"`
	Insecure   bool        `json:"insecure,omitempty"`
	Pins       []string    `json:"certificate_public_key_sha256,omitempty"`
	ALPN       []string    `json:"alpn,omitempty"`
	UTLS       singUTLS    `json:"utls,omitzero"`
	Reality    singReality `json:"reality,omitzero"`
}

type singUTLS struct {
	Enabled     bool   `json:"enabled"`
	Fingerprint string `json:"fingerprint"`
}

type singReality struct {
	Enabled   bool   `json:"enabled"`
	PublicKey string `json:"public_key"`
	ShortID   string `json:"short_id"`
}

type singTransport struct {
	Type            node.Network      `json:"type"`
	Path            string            `json:"path,omitempty"`
	Headers         map[string]string `json:"headers,omitempty"`
	ServiceName     string            `json:"service_name,omitempty"`
	EarlyData       uint64            `json:"max_early_data,omitempty"`
	EarlyDataHeader string            `json:"early_data_header_name,omitempty"`
}

func (e Entry) singBox() singOutbound {
	settings := e.settings()
	outbound := singOutbound{
		Type: string(e.Protocol), Tag: e.Title, Server: e.Host, ServerPort: e.Port,
		Method: settings.Cipher, Flow: e.Endpoint.Flow(), Congestion: settings.CongestionControl,
		Obfs: singObfs{Type: settings.Obfs, Password: e.keys.ObfsPassword},
		TLS:  e.singTLS(), Transport: singTransportOf(settings),
	}
	outbound.UpMbps, outbound.DownMbps = e.bandwidth()
	for _, ports := range settings.HopRanges() {
		outbound.HopPorts = append(outbound.HopPorts, ports.Join(":"))
	}
	switch e.Protocol {
	case node.VLESS:
		outbound.UUID = e.uuid
	case node.VMess:
		outbound.UUID, outbound.Security = e.uuid, "auto"
		if e.secured() {
			// Under TLS sing-box takes "auto" for no cipher at all, which the Xray in v2node refuses.
			outbound.Security = "aes-128-gcm"
		}
	case node.TUIC:
		outbound.UUID, outbound.Password = e.uuid, e.uuid
	default:
		outbound.Password = e.password()
	}
	return outbound
}

func singTransportOf(settings node.Settings) *singTransport {
	if settings.Network != node.WebSocket && settings.Network != node.GRPC {
		return nil
	}
	transport := &singTransport{Type: settings.Network, ServiceName: settings.ServiceName}
	transport.Path, transport.EarlyData = cutEarlyData(settings.Path)
	if transport.EarlyData > 0 {
		transport.EarlyDataHeader = "Sec-WebSocket-Protocol"
	}
	if settings.Host != "" {
		transport.Headers = map[string]string{"Host": settings.Host}
	}
	return transport
}

// cutEarlyData takes "ed=2048" out of a path, as the server does. sing-box would send it as part of the path.
func cutEarlyData(path string) (rest string, bytes uint64) {
	parsed, err := url.Parse(path)
	if err != nil || parsed.Query().Get("ed") == "" {
		return path, 0
	}
	values := parsed.Query()
	bytes, _ = strconv.ParseUint(values.Get("ed"), 10, 32) // What is no number is no early data.
	values.Del("ed")
	parsed.RawQuery = values.Encode()
	return parsed.String(), bytes
}

func (e Entry) singTLS() *singTLS {
	if !e.secured() {
		return nil
	}
	settings := e.settings()
	tls := &singTLS{Enabled: true, ServerName: e.serverName()}
	if settings.PublicKeySHA256 != "" {
		tls.Pins = []string{settings.PublicKeySHA256}
	} else {
		tls.Insecure = settings.AllowInsecure
	}
	if e.Protocol.OverQUIC() {
		tls.ALPN = []string{"h3"}
	}
	if fingerprint := settings.ClientFingerprint(); fingerprint != "" {
		tls.UTLS = singUTLS{Enabled: true, Fingerprint: fingerprint}
	}
	if settings.Security == node.Reality {
		tls.Reality = singReality{Enabled: true, PublicKey: settings.PublicKey, ShortID: settings.ShortID}
	}
	return tls
}
