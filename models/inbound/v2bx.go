package inbound

import (
	"slices"

	"github.com/stile-console/stile/models/node"
)

const v2bxFolder = "/etc/V2bX"

type v2bxFile struct {
	Cores []v2bxCore
	Nodes []v2bxNode
}

type v2bxCore struct {
	Type string
	guard
	Connection   map[string]int `json:"XrayConnectionConfig,omitempty"`
	OriginalPath string         `json:",omitempty"`
}

type v2bxNode struct {
	Core string
	apiConfig
	ListenIP   string
	CertConfig certConfig
}

type singOrigin struct {
	Route struct {
		Rules []singRule `json:"rules"`
	} `json:"route"`
}

type singRule struct {
	Action string   `json:"action"`
	IPCIDR []string `json:"ip_cidr,omitempty"`
}

// v2bxCoreOf names the core that runs an endpoint. V2bX's Xray has no QUIC protocol.
func v2bxCoreOf(endpoint node.Endpoint) string {
	if endpoint.Protocol.OverQUIC() {
		return "sing"
	}
	return "xray"
}

func v2bxFiles(link panelLink, on node.Node, endpoints []node.Endpoint) []File {
	var file v2bxFile
	var others []File
	for _, endpoint := range endpoints {
		coreType := v2bxCoreOf(endpoint)
		if !slices.ContainsFunc(file.Cores, func(core v2bxCore) bool { return core.Type == coreType }) {
			core, files := newV2bxCore(coreType)
			file.Cores = append(file.Cores, core)
			others = append(others, files...)
		}
		file.Nodes = append(file.Nodes, v2bxNode{
			Core: coreType, apiConfig: link.to(endpoint, string(endpoint.Protocol)),
			ListenIP: listenIP(on), CertConfig: certificateIn(v2bxFolder, on, endpoint),
		})
	}
	return append([]File{jsonFile(v2bxFolder+"/config.json", file)}, others...)
}

// newV2bxCore gives a core, and the files that make it refuse private targets.
func newV2bxCore(coreType string) (v2bxCore, []File) {
	if coreType == "xray" {
		paths, files := xrayGuardIn(v2bxFolder)
		return v2bxCore{Type: coreType, guard: paths, Connection: map[string]int{"connIdle": idleSeconds}}, files
	}
	var origin singOrigin
	origin.Route.Rules = []singRule{{Action: "resolve"}, {Action: "reject", IPCIDR: privateRanges}}
	file := jsonFile(v2bxFolder+"/sing_origin.json", origin)
	// At its default level, this core logs each site that it cannot reach.
	quiet := guard{Log: map[string]string{"Level": "fatal"}}
	return v2bxCore{Type: coreType, guard: quiet, OriginalPath: file.Path}, []File{file}
}
