package inbound

import (
	"cmp"
	"encoding/json"
	"slices"
	"strings"

	"go.yaml.in/yaml/v3"

	"github.com/stile-console/stile/models/node"
)

// DaemonFiles are ready configuration files for a node's daemon.
type DaemonFiles struct {
	V2bX string
	// XrayR leaves out what it cannot run, and is empty if that is all.
	XrayR string
}

type apiConfig struct {
	APIHost     string `json:"ApiHost" yaml:"ApiHost"`
	APIKey      string `json:"ApiKey" yaml:"ApiKey"`
	NodeID      int64  `json:"NodeID" yaml:"NodeID"`
	NodeType    string `json:"NodeType" yaml:"NodeType"`
	Timeout     int    `json:"Timeout" yaml:"Timeout"`
	EnableVless bool   `json:"-" yaml:"EnableVless,omitempty"`
}

type certConfig struct {
	CertMode   string `yaml:"CertMode"`
	CertDomain string `json:",omitempty" yaml:"CertDomain,omitempty"`
	CertFile   string `json:",omitempty" yaml:"CertFile,omitempty"`
	KeyFile    string `json:",omitempty" yaml:"KeyFile,omitempty"`
}

type v2bxFile struct {
	Cores []v2bxCore
	Nodes []v2bxNode
}

type v2bxCore struct{ Type string }

type v2bxNode struct {
	Core string
	apiConfig
	ListenIP   string
	CertConfig certConfig
}

type xrayrFile struct {
	// XrayR panics without Log.
	Log   map[string]string `yaml:"Log"`
	Nodes []xrayrNode       `yaml:"Nodes"`
}

type xrayrNode struct {
	PanelType  string          `yaml:"PanelType"`
	API        apiConfig       `yaml:"ApiConfig"`
	Controller xrayrController `yaml:"ControllerConfig"`
}

type xrayrController struct {
	ListenIP       string `yaml:"ListenIP"`
	UpdatePeriodic int    `yaml:"UpdatePeriodic"`
	PanelReality   bool   `yaml:"DisableLocalREALITYConfig"`
	// XrayR reads Show from here even when the rest comes from the panel, and panics without it.
	LocalReality map[string]bool `yaml:"REALITYConfigs"`
	CertConfig   certConfig      `yaml:"CertConfig"`
}

// xrayrType is empty for what XrayR cannot run. It would serve any Trojan endpoint over plain TCP.
func xrayrType(endpoint node.Endpoint) string {
	if endpoint.Protocol == node.Trojan && endpoint.Settings.Network != node.TCP {
		return ""
	}
	return map[node.Protocol]string{node.VLESS: "V2ray", node.VMess: "V2ray", node.Trojan: "Trojan", node.Shadowsocks: "Shadowsocks"}[endpoint.Protocol]
}

// DaemonFiles writes the files for a daemon that reaches the panel at a URL.
func (s *Store) DaemonFiles(panelURL string, on node.Node, endpoints []node.Endpoint) (DaemonFiles, error) {
	token, tokenErr := s.nodes.Token(on)
	var v2bx v2bxFile
	xrayr := xrayrFile{Log: map[string]string{"Level": "warning"}}
	listen := "0.0.0.0"
	if strings.Contains(on.Host, ":") {
		listen = "::"
	}
	for _, endpoint := range endpoints {
		api := apiConfig{APIHost: panelURL, APIKey: token, NodeID: endpoint.ID, NodeType: string(endpoint.Protocol), Timeout: 30}
		core := v2bxCore{Type: "xray"}
		if endpoint.Protocol.OverQUIC() {
			core.Type = "sing"
		}
		if !slices.Contains(v2bx.Cores, core) {
			v2bx.Cores = append(v2bx.Cores, core)
		}
		v2bx.Nodes = append(v2bx.Nodes, v2bxNode{Core: core.Type, apiConfig: api, ListenIP: listen, CertConfig: certificate("/etc/V2bX", on, endpoint)})
		if api.NodeType, api.EnableVless = xrayrType(endpoint), endpoint.Protocol == node.VLESS; api.NodeType != "" {
			xrayr.Nodes = append(xrayr.Nodes, xrayrNode{PanelType: "NewV2board", API: api, Controller: xrayrController{
				ListenIP: listen, UpdatePeriodic: on.PollSeconds, PanelReality: true, LocalReality: map[string]bool{"Show": false},
				CertConfig: certificate("/etc/XrayR", on, endpoint),
			}})
		}
	}
	v2bxText, v2bxErr := json.MarshalIndent(v2bx, "", "  ")
	xrayrText, xrayrErr := yaml.Marshal(xrayr)
	if len(xrayr.Nodes) == 0 {
		xrayrText = nil
	}
	return DaemonFiles{V2bX: string(v2bxText), XrayR: string(xrayrText)}, cmp.Or(tokenErr, v2bxErr, xrayrErr)
}

func certificate(folder string, on node.Node, endpoint node.Endpoint) certConfig {
	if endpoint.Settings.Security != node.TLS {
		return certConfig{CertMode: "none"}
	}
	return certConfig{CertMode: "file", CertDomain: endpoint.ServerName(on), CertFile: folder + "/fullchain.cer", KeyFile: folder + "/cert.key"}
}
