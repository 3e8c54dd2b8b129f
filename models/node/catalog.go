package node

import (
	"cmp"
	"context"
	"errors"
	"slices"

	"gorm.io/gorm"

	"github.com/stile-console/stile/models/db"
)

// Catalog is every node, endpoint and agent at one moment: nodes in root's order, and the rest oldest first.
// Readers must not modify it.
type Catalog struct {
	Nodes  []Node
	Agents []Agent

	nodes     map[int64]Node
	agents    map[int64]Agent
	endpoints map[int64]Endpoint
	byNode    map[int64][]Endpoint
}

// Catalog gives the current catalog, with no query unless something changed.
func (s *Store) Catalog(ctx context.Context) (*Catalog, error) { return s.catalog.Get(ctx) }

func (s *Store) loadCatalog(ctx context.Context) (*Catalog, error) {
	return ReadCatalog(s.db.Read(ctx))
}

// ReadCatalog reads the catalog afresh, as a transaction needs it.
func ReadCatalog(query *gorm.DB) (*Catalog, error) {
	nodes, nodesErr := db.All[Node](query.Order(nodeOrder))
	endpoints, endpointsErr := db.All[Endpoint](query.Order("id"))
	agents, agentsErr := db.All[Agent](query.Order("id"))
	c := &Catalog{
		Nodes: nodes, Agents: agents,
		nodes: map[int64]Node{}, agents: map[int64]Agent{}, endpoints: map[int64]Endpoint{}, byNode: map[int64][]Endpoint{},
	}
	for _, node := range nodes {
		c.nodes[node.ID] = node
	}
	for _, agent := range agents {
		c.agents[agent.ID] = agent
	}
	slices.SortStableFunc(endpoints, func(a, b Endpoint) int { return cmp.Compare(a.Protocol.Rank(), b.Protocol.Rank()) })
	for _, endpoint := range endpoints {
		if _, known := c.nodes[endpoint.NodeID]; known {
			c.endpoints[endpoint.ID] = endpoint
			c.byNode[endpoint.NodeID] = append(c.byNode[endpoint.NodeID], endpoint)
		}
	}
	return c, errors.Join(nodesErr, endpointsErr, agentsErr)
}

// Node finds a node.
func (c *Catalog) Node(id int64) (Node, bool) {
	node, ok := c.nodes[id]
	return node, ok
}

// Agent finds an agent.
func (c *Catalog) Agent(id int64) (Agent, bool) {
	agent, ok := c.agents[id]
	return agent, ok
}

// Endpoint finds an endpoint.
func (c *Catalog) Endpoint(id int64) (Endpoint, bool) {
	endpoint, ok := c.endpoints[id]
	return endpoint, ok
}

// Endpoints lists a node's endpoints by protocol, then age.
func (c *Catalog) Endpoints(nodeID int64) []Endpoint { return c.byNode[nodeID] }

// Cell lists a node's endpoints of one protocol, oldest first.
func (c *Catalog) Cell(nodeID int64, protocol Protocol) []Endpoint {
	all := c.byNode[nodeID]
	start := slices.IndexFunc(all, func(endpoint Endpoint) bool { return endpoint.Protocol == protocol })
	if start < 0 {
		return nil
	}
	end := start
	for end < len(all) && all[end].Protocol == protocol {
		end++
	}
	return all[start:end]
}

// Paused reports whether root has paused an endpoint or its node.
func (c *Catalog) Paused(endpoint Endpoint) bool {
	return endpoint.Paused || c.nodes[endpoint.NodeID].Paused
}

// HasEndpoints reports whether any node has an endpoint.
func (c *Catalog) HasEndpoints() bool { return len(c.endpoints) > 0 }
