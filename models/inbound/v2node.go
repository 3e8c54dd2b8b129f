package inbound

import (
	"github.com/stile-console/stile/models/node"
)

const v2nodeFolder = "/etc/v2node"

// V2nodeConfig is an endpoint as v2node reads it. Any changed byte makes it reload all its endpoints,
// and it can crash if it loses a user in the same poll, so this has no count of restarts.
type V2nodeConfig struct {
	Protocol   node.Protocol `json:"protocol"`
	ListenIP   string        `json:"listen_ip"`
	ServerPort int           `json:"server_port"`
	Base       Intervals     `json:"base_config"`
	Routes     []v2nodeRoute `json:"routes,omitempty"`

	TLS         int          `json:"tls"`
	TLSSettings *v2nodeTLS   `json:"tls_settings,omitempty"`
	Network     node.Network `json:"network,omitempty"`
	Transport   *Transport   `json:"network_settings,omitempty"`
	Flow        string       `json:"flow,omitempty"`

	Cipher    string `json:"cipher,omitempty"`
	ServerKey string `json:"server_key,omitempty"`

	UpMbps            int    `json:"up_mbps,omitempty"`
	DownMbps          int    `json:"down_mbps,omitempty"`
	Obfs              string `json:"obfs,omitempty"`
	ObfsPassword      string `json:"obfs_password,omitempty"`
	CongestionControl string `json:"congestion_control,omitempty"`
}

// v2nodeTLS holds either Reality's settings or a certificate's.
type v2nodeTLS struct {
	*Reality
	ServerName string `json:"server_name"`
	CertMode   string `json:"cert_mode,omitempty"`
	CertFile   string `json:"cert_file,omitempty"`
	KeyFile    string `json:"key_file,omitempty"`
}

type v2nodeRoute struct {
	ID     int      `json:"id"`
	Action string   `json:"action"`
	Match  []string `json:"match"`
}

// tuicRoutes make up for v2node, which refuses private targets by itself over every protocol but TUIC.
var tuicRoutes = []v2nodeRoute{
	{ID: 1, Action: "block_ip", Match: privateRanges},
	{ID: 2, Action: "block", Match: []string{"domain:localhost"}},
}

// V2nodeConfig describes an endpoint to v2node.
func (s *Store) V2nodeConfig(caller node.Caller) (V2nodeConfig, error) {
	on, endpoint, settings := caller.Node, caller.Endpoint, caller.Endpoint.Settings
	keys, err := s.nodes.Keys(endpoint)
	if err != nil {
		return V2nodeConfig{}, err
	}
	config := V2nodeConfig{
		Protocol: endpoint.Protocol, ListenIP: listenIP(on), ServerPort: endpoint.Port, Base: intervalsOf(on),
		TLS: tlsKinds[settings.Security], Network: settings.Network, Flow: endpoint.Flow(),
		Cipher: settings.Cipher, ServerKey: keys.ServerKey,
		UpMbps: settings.UpMbps, DownMbps: settings.DownMbps, Obfs: settings.Obfs, ObfsPassword: keys.ObfsPassword,
		CongestionControl: settings.CongestionControl,
	}
	if endpoint.Protocol.HasTransport() {
		config.Transport = new(transportOf(settings))
	}
	if endpoint.Protocol == node.TUIC {
		config.Routes = tuicRoutes
	}
	switch settings.Security {
	case node.Reality:
		config.TLSSettings = &v2nodeTLS{Reality: realityOf(settings, keys), ServerName: settings.ServerName}
	case node.TLS:
		cert := certificateIn(v2nodeFolder, on, endpoint)
		config.TLSSettings = &v2nodeTLS{
			ServerName: cert.CertDomain, CertMode: cert.CertMode, CertFile: cert.CertFile, KeyFile: cert.KeyFile,
		}
	}
	return config, nil
}

type v2nodeFile struct {
	Log   map[string]string
	Nodes []apiConfig
}

func v2nodeFiles(link panelLink, endpoints []node.Endpoint) []File {
	file := v2nodeFile{Log: map[string]string{"Level": "warning", "Access": "none"}}
	for _, endpoint := range endpoints {
		file.Nodes = append(file.Nodes, link.to(endpoint, ""))
	}
	return []File{jsonFile(v2nodeFolder+"/config.json", file)}
}
