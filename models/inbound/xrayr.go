package inbound

import (
	"fmt"

	"go.yaml.in/yaml/v3"

	"github.com/stile-console/stile/internal/check"
	"github.com/stile-console/stile/models/node"
)

const (
	xrayrFolder = "/etc/XrayR"
	// maxCommonName is the longest name that openssl puts in a certificate's subject.
	maxCommonName = 64
)

var xrayrTypes = map[node.Protocol]string{
	node.VLESS: "V2ray", node.VMess: "V2ray", node.Trojan: "Trojan", node.Shadowsocks: "Shadowsocks",
}

type xrayrFile struct {
	Guard guard `yaml:",inline"`
	// Connection needs every key: XrayR takes a missing one for 0.
	Connection map[string]int `yaml:"ConnectionConfig"`
	Nodes      []xrayrNode    `yaml:"Nodes"`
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
	network := endpoint.Settings.Network
	if network == node.XHTTP || endpoint.Protocol == node.Trojan && network != node.TCP {
		return ""
	}
	return xrayrTypes[endpoint.Protocol]
}

func (f *DaemonFiles) addXrayR(link panelLink, on node.Node, endpoints []node.Endpoint) error {
	paths, others := xrayGuardIn(xrayrFolder)
	file := xrayrFile{Guard: paths, Connection: map[string]int{
		"Handshake": 4, "ConnIdle": idleSeconds, "UplinkOnly": 2, "DownlinkOnly": 4, "BufferSize": 64,
	}}
	for _, endpoint := range endpoints {
		api := link.to(endpoint, xrayrType(endpoint))
		if api.NodeType == "" {
			f.NotInXrayR = append(f.NotInXrayR, endpoint)
			continue
		}
		api.EnableVless = endpoint.Protocol == node.VLESS
		cert := certificateIn(xrayrFolder, on, endpoint)
		if cert.CertMode == "self" {
			cert.CertMode = "file"
			f.XrayRCertificate = selfSignCommand(cert)
		}
		file.Nodes = append(file.Nodes, xrayrNode{PanelType: "NewV2board", API: api, Controller: xrayrController{
			ListenIP: listenIP(on), UpdatePeriodic: on.PollSeconds, CertConfig: cert,
			PanelReality: true, LocalReality: map[string]bool{"Show": false},
		}})
	}
	if len(file.Nodes) == 0 {
		return nil
	}
	text, err := yaml.Marshal(file)
	f.XrayR = append([]File{{Path: xrayrFolder + "/config.yml", Text: string(text)}}, others...)
	return err
}

// selfSignCommand leaves alone a certificate that is there. A checked host has no character that a shell reads.
func selfSignCommand(cert certConfig) string {
	const command = "test -f %[1]s || openssl req -x509 -nodes -days 3650 \\\n" +
		"  -newkey ec -pkeyopt ec_paramgen_curve:P-256 -subj /CN=%[3]s \\\n" +
		"  -out %[1]s -keyout %[2]s"
	return fmt.Sprintf(command, cert.CertFile, cert.KeyFile, check.Clip(cert.CertDomain, maxCommonName))
}
