package inbound

import (
	"cmp"
	"context"
	"fmt"
	"net"
	"strconv"

	"github.com/stile-console/stile/internal/fault"
	"github.com/stile-console/stile/internal/nodesync"
	"github.com/stile-console/stile/internal/secret"
	"github.com/stile-console/stile/models/node"
)

// nodeSetup is what stile-node runs on a node, whoever its users are.
type nodeSetup struct {
	catalog   *node.Catalog
	node      node.Node
	endpoints []nodesync.Endpoint
	// hash changes with all that the daemon runs, and with what bears on every user's quota.
	hash string
}

// NeedsAnotherDaemon reports a protocol that stile-node cannot run.
func NeedsAnotherDaemon(protocol node.Protocol) bool { return protocol == node.TUIC }

func (s *Store) loadSetup(ctx context.Context, nodeID int64) (nodeSetup, error) {
	catalog, err := s.nodes.Catalog(ctx)
	if err != nil {
		return nodeSetup{}, err
	}
	on, found := catalog.Node(nodeID)
	if !found {
		return nodeSetup{}, fault.NotFound()
	}
	setup := nodeSetup{catalog: catalog, node: on}
	for _, endpoint := range catalog.Endpoints(nodeID) {
		if NeedsAnotherDaemon(endpoint.Protocol) || catalog.Paused(endpoint) {
			continue
		}
		keys, err := s.nodes.Keys(endpoint)
		if err != nil {
			return nodeSetup{}, err
		}
		setup.endpoints = append(setup.endpoints, describe(on, endpoint, keys))
	}
	setup.hash = secret.Hash(fmt.Sprintf("%d %#v %d %#v", on.ID, on.Cycle, on.TrafficPercent, setup.endpoints))
	return setup, nil
}

// describe leaves out what only links carry, so that changing that restarts nothing.
func describe(on node.Node, endpoint node.Endpoint, keys node.Keys) nodesync.Endpoint {
	settings := endpoint.Settings
	described := nodesync.Endpoint{
		ID: endpoint.ID, Protocol: string(endpoint.Protocol), Port: endpoint.Port, Security: string(settings.Security),
		Network: string(settings.Network), Path: settings.Path, ServiceName: settings.ServiceName, Flow: endpoint.Flow(),
		PrivateKey: keys.PrivateKey, ShortID: settings.ShortID,
		Cipher: settings.Cipher, ServerKey: keys.ServerKey,
		UpMbps: settings.UpMbps, DownMbps: settings.DownMbps, ObfsPassword: keys.ObfsPassword,
	}
	if settings.Security != node.Plain {
		described.ServerName = endpoint.ServerName(on)
	}
	if settings.Security == node.Reality {
		site := cmp.Or(settings.Dest, settings.ServerName)
		described.RealityTarget = net.JoinHostPort(site, strconv.Itoa(settings.DestPort))
	}
	if settings.Network == node.WebSocket || settings.Network == node.XHTTP {
		described.BehindFront = settings.SkipPin || endpoint.PublicHost != "" || endpoint.PublicPort != 0
	}
	return described
}
