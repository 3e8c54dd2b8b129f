package node

import (
	"context"
	"slices"

	"github.com/stile-console/stile/internal/fault"
	"github.com/stile-console/stile/internal/secret"
	"github.com/stile-console/stile/models/db"
)

// Caller is the endpoint that a daemon asks about, and its node.
type Caller struct {
	Node     Node
	Endpoint Endpoint
	// Deleted marks an endpoint that is gone, and so serves nobody.
	Deleted bool
	// Revoked marks a token that no node has any more. What it reports does not count.
	Revoked bool
}

// daemons is what signing a daemon in needs. Deletions are listed newest first.
type daemons struct {
	catalog          *Catalog
	byTokenHash      map[string]Node
	deletedNodes     []deletedNode
	deletedEndpoints []deletedEndpoint
}

func (s *Store) loadDaemons(ctx context.Context) (*daemons, error) {
	catalog, err := s.Catalog(ctx)
	if err != nil {
		return nil, err
	}
	known := &daemons{catalog: catalog, byTokenHash: map[string]Node{}}
	for _, one := range catalog.Nodes {
		token, err := s.Token(one)
		if err != nil {
			return nil, err
		}
		known.byTokenHash[secret.Hash(token)] = one
	}
	known.deletedEndpoints, err = db.All[deletedEndpoint](s.db.Read(ctx).Order("id DESC"))
	if err != nil {
		return nil, err
	}
	known.deletedNodes, err = db.All[deletedNode](s.db.Read(ctx).Order("id DESC"))
	if err != nil {
		return nil, err
	}
	known.moveOffTakenPorts()
	return known, nil
}

// NodeByToken finds the node that has a token, or that had it when it was deleted, within DeletedDays.
// It costs no query unless something changed.
func (s *Store) NodeByToken(ctx context.Context, token string) (node Node, deleted bool, err error) {
	known, err := s.daemons.Get(ctx)
	if err != nil {
		return Node{}, false, err
	}
	hash := secret.Hash(token)
	if on, found := known.byTokenHash[hash]; found {
		return on, false, nil
	}
	for _, gone := range known.deletedNodes {
		if gone.Deletion.TokenHash == hash && gone.Deletion.answers(s.db.Now()) {
			return gone.Node, true, nil
		}
	}
	return Node{}, false, errWrongToken()
}

// SignInDaemon finds the endpoint that a daemon asks about. An unknown endpoint and a wrong token get the same answer.
// A deleted endpoint answers to the token that it was deleted under, and to its node's latest.
func (s *Store) SignInDaemon(ctx context.Context, endpointID int64, token string) (Caller, error) {
	known, err := s.daemons.Get(ctx)
	if err != nil {
		return Caller{}, err
	}
	hash := secret.Hash(token)
	holder, held := known.byTokenHash[hash]
	if endpoint, found := known.catalog.Endpoint(endpointID); found && held && endpoint.NodeID == holder.ID {
		return Caller{Node: holder, Endpoint: endpoint}, nil
	}
	for _, gone := range known.deletedEndpoints {
		if gone.Endpoint.ID != endpointID || !gone.Deletion.answers(s.db.Now()) {
			continue
		}
		on, lastHash := known.nodeOf(gone)
		current := held && holder == on
		if current || hash == gone.Deletion.TokenHash || hash == lastHash {
			gone.Endpoint.Secrets = gone.Secrets
			return Caller{Node: on, Endpoint: gone.Endpoint, Deleted: true, Revoked: !current}, nil
		}
	}
	return Caller{}, errWrongToken()
}

// nodeOf finds a deleted endpoint's node, and the hash of its last token if it is deleted too.
// Deletions come first, since a database that was restored or restarted may have given the id to a new node.
func (d *daemons) nodeOf(gone deletedEndpoint) (on Node, lastTokenHash string) {
	for _, later := range slices.Backward(d.deletedNodes) {
		if later.Node.ID == gone.Endpoint.NodeID && !later.Deletion.DeletedAt.Before(gone.Deletion.DeletedAt) {
			return later.Node, later.Deletion.TokenHash
		}
	}
	on, _ = d.catalog.Node(gone.Endpoint.NodeID)
	return on, ""
}

func errWrongToken() error { return fault.New(fault.CodeUnauthorized, "The token is not valid.") }
