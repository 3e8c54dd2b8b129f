package node

import (
	"cmp"
	"net/netip"
)

// Address is what clients and forward agents dial: the endpoint's public host and port, or else where it listens.
func (e Endpoint) Address(on Node) (host string, port int) {
	return cmp.Or(e.PublicHost, on.Host), e.dialPort()
}

func (e Endpoint) dialPort() int { return cmp.Or(e.PublicPort, e.Port) }

// ServerName is the name that clients ask for in TLS: the one set, else the Host header, else the node's host.
// The public host is most often a relay, which has no certificate, so it stands in only for a node with no name.
func (e Endpoint) ServerName(on Node) string {
	host := on.Host
	if isAddress(host) && e.PublicHost != "" && !isAddress(e.PublicHost) {
		host = e.PublicHost
	}
	return cmp.Or(e.Settings.ServerName, e.Settings.Host, host)
}

func isAddress(host string) bool {
	_, err := netip.ParseAddr(host)
	return err == nil
}
