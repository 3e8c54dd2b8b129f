package demo

import (
	"context"
	"strings"

	"github.com/stile-console/stile/models/node"
	"github.com/stile-console/stile/models/profile"
)

// addLinkSettings gives an example of each setting that shapes a link.
func (s *accessSeed) addLinkSettings(ctx context.Context) {
	tokyo, frankfurt := s.endpoints[0], s.endpoints[1]
	change := func(endpoint node.Endpoint, in node.EndpointInput) {
		s.did(s.Nodes.UpdateEndpoint(ctx, 0, endpoint.ID, in))
	}
	change(tokyo[3], node.EndpointInput{Settings: node.SettingsInput{
		UpMbps: new(300), DownMbps: new(100), HopPorts: new("20000-30000"),
		CertificateSHA256: new(strings.Repeat("5e", 32)), PublicKeySHA256: new(strings.Repeat("Xl5e", 10) + "Xl4="),
	}})
	change(frankfurt[0], node.EndpointInput{Settings: node.SettingsInput{
		Network: new(node.XHTTP), Path: new("/assets"), Fingerprint: new("firefox"),
	}})
	change(frankfurt[2], node.EndpointInput{
		PublicHost: new("cdn.example.com"), PublicPort: new(80),
		Settings: node.SettingsInput{Network: new(node.WebSocket), Path: new("/ws?ed=2048")},
	})
	change(frankfurt[3], node.EndpointInput{Settings: node.SettingsInput{AllowInsecure: new(true)}})
	s.did(s.Nodes.Update(ctx, s.nodeIDs[2], node.Input{SortOrder: new(10)}))

	template, err := s.Profiles.Templates.Get(ctx, profile.Clash)
	s.did(template, err)
	text := strings.Replace(template.Body, "rules:\n", "rules:\n  - \"DOMAIN-SUFFIX,example.com,DIRECT\"\n", 1)
	s.did(s.Profiles.Templates.Save(ctx, profile.Clash, text, nil))
}
