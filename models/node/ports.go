package node

import (
	"slices"

	"github.com/stile-console/stile/internal/fault"
	"github.com/stile-console/stile/models/db"
)

// firstSparePort is just above the ports that Linux gives to outgoing connections.
const firstSparePort = 61000

// clashesWith reports whether two endpoints of a node cannot both listen.
func (e Endpoint) clashesWith(other Endpoint) bool {
	return e.Port == other.Port && e.Protocol.clashesWith(other.Protocol)
}

// hopsOver reports whether the firewall rule for an endpoint's hop ports would take another's packets.
func (e Endpoint) hopsOver(other Endpoint) bool {
	if !other.Protocol.clashesWith(Hysteria2) {
		return false
	}
	// The rule is on the node, so it takes what arrives there, whatever address a client dialled.
	taken := append(other.Settings.HopRanges(), PortRange{From: other.Port, To: other.Port})
	if e.PublicHost == other.PublicHost {
		taken = append(taken, PortRange{From: other.dialPort(), To: other.dialPort()})
	}
	return slices.ContainsFunc(e.Settings.HopRanges(), func(hops PortRange) bool {
		return slices.ContainsFunc(taken, hops.overlaps)
	})
}

func checkPortsFree(tx *db.Tx, endpoint Endpoint) error {
	others, err := db.All[Endpoint](tx.Where("node_id = ? AND id <> ?", endpoint.NodeID, endpoint.ID))
	if err != nil {
		return err
	}
	for _, other := range others {
		label := other.Protocol.Label()
		switch {
		case endpoint.clashesWith(other):
			return fault.Conflict("This node's %s endpoint already listens on port %d.", label, other.Port).At("port")
		case endpoint.hopsOver(other):
			return fault.Conflict("These ports overlap those of this node's %s endpoint on port %d.",
				label, other.Port).At("settings.hop_ports")
		case other.hopsOver(endpoint):
			return fault.Conflict("This port is among the hop ports of this node's endpoint on port %d.", other.Port).
				At("port")
		}
	}
	return nil
}

// moveOffTakenPorts gives a spare port to each deleted endpoint whose own has gone to another.
// A daemon that still lists both would fail to start, or share the port's connections between them.
func (d *daemons) moveOffTakenPorts() {
	listening := map[int64][]Endpoint{}
	for _, one := range d.catalog.Nodes {
		listening[one.ID] = slices.Clone(d.catalog.Endpoints(one.ID))
	}
	var displaced []*Endpoint
	for i := range d.deletedEndpoints {
		endpoint := &d.deletedEndpoints[i].Endpoint
		if slices.ContainsFunc(listening[endpoint.NodeID], endpoint.clashesWith) {
			displaced = append(displaced, endpoint)
		} else {
			listening[endpoint.NodeID] = append(listening[endpoint.NodeID], *endpoint)
		}
	}
	// The oldest goes first, so that it keeps its spare port when another is displaced.
	for _, endpoint := range slices.Backward(displaced) {
		endpoint.Port = sparePort(listening[endpoint.NodeID])
		listening[endpoint.NodeID] = append(listening[endpoint.NodeID], *endpoint)
	}
}

func sparePort(listening []Endpoint) int {
	port := firstSparePort
	for slices.ContainsFunc(listening, func(other Endpoint) bool { return other.Port == port }) {
		port++
	}
	return port
}
