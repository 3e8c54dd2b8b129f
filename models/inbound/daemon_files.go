package inbound

import (
	"encoding/json"
	"strings"

	"github.com/stile-console/stile/models/node"
)

// idleSeconds is how long a quiet connection lasts. V2bX and XrayR would end it within a minute.
const idleSeconds = 300

// privateRanges are the targets that a daemon refuses: its own machine, its network, and what is no unicast address.
var privateRanges = []string{
	"0.0.0.0/8", "10.0.0.0/8", "100.64.0.0/10", "127.0.0.0/8", "169.254.0.0/16", "172.16.0.0/12", "192.0.0.0/24",
	"192.168.0.0/16", "198.18.0.0/15", "224.0.0.0/3", "::/127", "64:ff9b:1::/48", "fc00::/7", "fe80::/9", "ff00::/8",
}

// File is a file to put on a node.
type File struct{ Path, Text string }

// DaemonFiles are ready configuration files for each daemon, its main one first.
type DaemonFiles struct {
	V2node, V2bX []File
	// XrayR leaves out what it cannot run, and is empty if that is all.
	XrayR []File
	// NotInXrayR lists what it leaves out.
	NotInXrayR []node.Endpoint
	// XrayRCertificate is the command that makes a self-signed certificate, if one is needed. XrayR makes none.
	XrayRCertificate string
}

// DaemonFiles writes the files for a daemon that reaches the panel at a URL.
func (s *Store) DaemonFiles(panelURL string, on node.Node, endpoints []node.Endpoint) (DaemonFiles, error) {
	token, err := s.nodes.Token(on)
	if err != nil {
		return DaemonFiles{}, err
	}
	link := panelLink{url: panelURL, token: token}
	files := DaemonFiles{V2node: v2nodeFiles(link, endpoints), V2bX: v2bxFiles(link, on, endpoints)}
	err = files.addXrayR(link, on, endpoints)
	return files, err
}

// panelLink is how a daemon reaches the console.
type panelLink struct{ url, token string }

type apiConfig struct {
	APIHost     string `json:"ApiHost" yaml:"ApiHost"`
	APIKey      string `json:"ApiKey" yaml:"ApiKey"`
	NodeID      int64  `json:"NodeID" yaml:"NodeID"`
	NodeType    string `json:"NodeType,omitempty" yaml:"NodeType"`
	Timeout     int    `json:"Timeout" yaml:"Timeout"`
	EnableVless bool   `json:"-" yaml:"EnableVless,omitempty"`
}

func (l panelLink) to(endpoint node.Endpoint, nodeType string) apiConfig {
	return apiConfig{APIHost: l.url, APIKey: l.token, NodeID: endpoint.ID, NodeType: nodeType, Timeout: 30}
}

type certConfig struct {
	CertMode   string `yaml:"CertMode"`
	CertDomain string `json:",omitempty" yaml:"CertDomain,omitempty"`
	CertFile   string `json:",omitempty" yaml:"CertFile,omitempty"`
	KeyFile    string `json:",omitempty" yaml:"KeyFile,omitempty"`
}

// certificateIn names the same files in either mode: under "self", a daemon makes them only if they are missing.
func certificateIn(folder string, on node.Node, endpoint node.Endpoint) certConfig {
	if endpoint.Settings.Security != node.TLS {
		return certConfig{CertMode: "none"}
	}
	cert := certConfig{
		CertMode: "file", CertDomain: endpoint.ServerName(on),
		CertFile: folder + "/fullchain.cer", KeyFile: folder + "/cert.key",
	}
	if endpoint.Settings.SelfSigned() {
		cert.CertMode = "self"
	}
	return cert
}

func listenIP(on node.Node) string {
	if strings.Contains(on.Host, ":") {
		return "::"
	}
	return "0.0.0.0"
}

// guard is the part of a configuration that V2bX and XrayR share.
// By default both let users reach the node's own ports, and log each site with the user's credential.
type guard struct {
	Log                map[string]string `yaml:"Log"`
	RouteConfigPath    string            `json:",omitempty" yaml:"RouteConfigPath"`
	OutboundConfigPath string            `json:",omitempty" yaml:"OutboundConfigPath"`
}

type xrayRoute struct {
	// DomainStrategy has names resolved, so that one which leads to a private address is refused too.
	DomainStrategy string     `json:"domainStrategy"`
	Rules          []xrayRule `json:"rules"`
}

type xrayRule struct {
	Type        string   `json:"type"`
	OutboundTag string   `json:"outboundTag"`
	IP          []string `json:"ip"`
}

func xrayGuardIn(folder string) (guard, []File) {
	route := jsonFile(folder+"/route.json", xrayRoute{
		DomainStrategy: "IPOnDemand", Rules: []xrayRule{{Type: "field", OutboundTag: "block", IP: privateRanges}},
	})
	outbounds := jsonFile(folder+"/custom_outbound.json", []map[string]string{
		{"tag": "direct", "protocol": "freedom"}, {"tag": "block", "protocol": "blackhole"},
	})
	paths := guard{
		Log:             map[string]string{"Level": "warning", "AccessPath": "none"},
		RouteConfigPath: route.Path, OutboundConfigPath: outbounds.Path,
	}
	return paths, []File{route, outbounds}
}

func jsonFile(path string, content any) File {
	text, _ := json.MarshalIndent(content, "", "  ") // Text and numbers always encode.
	return File{Path: path, Text: string(text)}
}
