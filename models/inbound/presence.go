package inbound

import (
	"cmp"
	"context"
	"errors"
	"time"

	"github.com/stile-console/stile/internal/clock"
	"github.com/stile-console/stile/internal/nodesync"
	"github.com/stile-console/stile/models/db"
	"github.com/stile-console/stile/models/node"
)

// beatEvery spares the database a write for every poll.
const beatEvery = 20 * time.Second

type endpointHeartbeat struct {
	EndpointID int64 `gorm:"primaryKey;autoIncrement:false"`
	SeenAt     time.Time
}

// Beat notes that an endpoint's daemon has asked for its users. A failure is only logged, since the poll must go on.
func (s *Store) Beat(ctx context.Context, endpointID int64) {
	now := s.db.Now()
	if last, known := s.lastBeats.Load(endpointID); known && now.Sub(last.(time.Time)) < beatEvery {
		return
	}
	s.lastBeats.Store(endpointID, now)
	if err := s.db.Write(ctx, func(tx *db.Tx) error {
		return tx.Upsert(&endpointHeartbeat{EndpointID: endpointID, SeenAt: now}, "seen_at")
	}); err != nil {
		s.db.Log.Warn("could not store a heartbeat", "endpoint_id", endpointID, "error", err)
	}
}

// Presence says when daemons were last seen, what they said, and how many users are connected.
type Presence struct {
	now        time.Time
	catalog    *node.Catalog
	seen       map[int64]time.Time
	daemons    map[int64]*Daemon
	byEndpoint map[int64]int
	byNode     map[int64]int
}

// Status is the presence of one endpoint, or of a node's endpoints together.
type Status struct {
	// LastSeen is nil until a daemon has called.
	LastSeen *time.Time `json:"last_seen_at"`
	Up       bool       `json:"connected"`
	Online   int        `json:"online_users"`
	// Problem is why stile-node cannot run the endpoint. For a node it is that of the first such endpoint.
	Problem *nodesync.Problem `json:"problem"`
}

// Presence reads the presence of every node.
func (s *Store) Presence(ctx context.Context) (Presence, error) {
	catalog, catalogErr := s.nodes.Catalog(ctx)
	beats, beatsErr := db.All[endpointHeartbeat](s.db.Read(ctx))
	daemons, daemonsErr := db.All[Daemon](s.db.Read(ctx))
	const countUsers = "COUNT(DISTINCT user_id) AS total"
	byEndpoint, endpointsErr := tallies(s.online(ctx).Select("endpoint_id AS id, " + countUsers).Group("endpoint_id"))
	byNode, nodesErr := tallies(s.online(ctx).Joins("JOIN endpoints ON endpoints.id = endpoint_id").
		Select("node_id AS id, " + countUsers).Group("node_id"))
	presence := Presence{
		now: s.db.Now(), catalog: catalog, seen: map[int64]time.Time{}, daemons: map[int64]*Daemon{},
		byEndpoint: byEndpoint, byNode: byNode,
	}
	for _, beat := range beats {
		presence.seen[beat.EndpointID] = beat.SeenAt
	}
	for _, daemon := range daemons {
		presence.daemons[daemon.NodeID] = &daemon
	}
	return presence, errors.Join(catalogErr, beatsErr, daemonsErr, endpointsErr, nodesErr)
}

// DaemonOf gives what a node's stile-node last said, or nil if none has called. It is fresh while that still holds.
func (p Presence) DaemonOf(nodeID int64) (daemon *Daemon, fresh bool) {
	daemon = p.daemons[nodeID]
	return daemon, daemon != nil && p.now.Sub(daemon.SeenAt) < statusLasts
}

// OfEndpoint gives an endpoint's status.
func (p Presence) OfEndpoint(endpoint node.Endpoint) Status {
	on, _ := p.catalog.Node(endpoint.NodeID)
	status := p.status(on, p.seen[endpoint.ID], p.byEndpoint[endpoint.ID])
	if daemon, fresh := p.DaemonOf(on.ID); fresh {
		if problem, failing := daemon.Problems[endpoint.ID]; failing {
			status.Up = false
			status.Problem = &problem
		}
	}
	return status
}

// OfNode gives a node's status.
func (p Presence) OfNode(on node.Node) Status {
	var last time.Time
	if daemon, _ := p.DaemonOf(on.ID); daemon != nil {
		last = daemon.SeenAt
	}
	var problem *nodesync.Problem
	for _, endpoint := range p.catalog.Endpoints(on.ID) {
		last = clock.Later(last, p.seen[endpoint.ID])
		problem = cmp.Or(problem, p.OfEndpoint(endpoint).Problem)
	}
	status := p.status(on, last, p.byNode[on.ID])
	status.Problem = problem
	return status
}

func (p Presence) status(on node.Node, seen time.Time, online int) Status {
	if seen.IsZero() {
		return Status{Online: online}
	}
	lasts := beatEvery + 3*on.PollInterval()
	if daemon, _ := p.DaemonOf(on.ID); daemon != nil && !seen.After(daemon.SeenAt) {
		// It was stile-node that called last, and that reports more often than the others poll.
		lasts = statusLasts
	}
	return Status{LastSeen: &seen, Up: p.now.Sub(seen) < lasts, Online: online}
}
