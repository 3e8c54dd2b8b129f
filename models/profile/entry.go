package profile

import (
	"encoding/base64"

	"github.com/stile-console/stile/models/access"
	"github.com/stile-console/stile/models/node"
)

// Entry is one server in a subscription.
type Entry struct {
	access.Cell
	// Title is unique in its profile.
	Title string
	// Host and Port are the agent's if Via names one.
	Host string
	Port int
	Via  string

	uuid string
	keys node.Keys
	// speedMbps is the limit of the user's plans, or 0 for none.
	speedMbps int
}

// password is the uuid, except under Shadowsocks 2022, which takes the server's key and one made from the uuid's text.
func (e Entry) password() string {
	if length := e.Endpoint.Settings.KeyLength(); length > 0 {
		return e.keys.ServerKey + ":" + base64.StdEncoding.EncodeToString([]byte(e.uuid[:length]))
	}
	return e.uuid
}

// serverName is empty without TLS. It is always given otherwise, since through an agent or a relay
// the host is not the certificate's.
func (e Entry) serverName() string {
	if !e.secured() {
		return ""
	}
	return e.Endpoint.ServerName(e.Node)
}

func (e Entry) secured() bool { return e.Endpoint.Settings.Security != node.Plain }

// settings are the endpoint's as this entry has them: an agent forwards one port, so there is no hopping through it.
func (e Entry) settings() node.Settings {
	settings := e.Endpoint.Settings
	if e.Via != "" {
		settings.HopPorts = ""
	}
	return settings
}

// bandwidth is what a Hysteria2 client states as its own, without which the endpoint's limits do not bind it.
// The server's upload is the user's download. A client sends at the rate that it states, whatever its line can take,
// so a plan's speed only lowers a limit and never sets one.
func (e Entry) bandwidth() (upMbps, downMbps int) {
	upMbps, downMbps = e.Endpoint.Settings.DownMbps, e.Endpoint.Settings.UpMbps
	if e.speedMbps > 0 {
		return min(upMbps, e.speedMbps), min(downMbps, e.speedMbps)
	}
	return upMbps, downMbps
}
