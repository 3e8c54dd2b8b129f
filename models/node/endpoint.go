package node

import (
	"cmp"
	"context"
	"strconv"
	"strings"
	"time"

	"github.com/stile-console/stile/internal/check"
	"github.com/stile-console/stile/internal/fault"
	"github.com/stile-console/stile/internal/hostname"
	"github.com/stile-console/stile/internal/secret"
	"github.com/stile-console/stile/models/audit"
	"github.com/stile-console/stile/models/db"
)

// Endpoint is one inbound of a node. A daemon calls it a node.
type Endpoint struct {
	ID        int64         `json:"id"`
	NodeID    int64         `json:"node_id"`
	Protocol  Protocol      `json:"protocol"`
	Port      int           `json:"port"`
	Name      string        `json:"name"`
	Settings  Settings      `json:"settings" gorm:"serializer:json"`
	Secrets   secret.Sealed `json:"-"`
	Paused    bool          `json:"paused"`
	Version   int64         `json:"version"`
	CreatedAt time.Time     `json:"created_at"`
	// PublicHost and PublicPort are what clients dial, where that is not the node's host or Port.
	PublicHost string `json:"public_host"`
	PublicPort int    `json:"public_port"`
}

// Label tells an endpoint from the others of its cell.
func (e Endpoint) Label() string { return strings.TrimSpace(e.Name + " :" + strconv.Itoa(e.Port)) }

// EndpointInput creates or changes an endpoint.
type EndpointInput struct {
	Protocol   *Protocol     `json:"protocol"`
	Port       *int          `json:"port"`
	Name       *string       `json:"name"`
	PublicHost *string       `json:"public_host"`
	PublicPort *int          `json:"public_port"`
	Settings   SettingsInput `json:"settings"`
	Paused     *bool         `json:"paused"`
	Version    *int64        `json:"version"`
}

// Endpoint reads an endpoint of a node, or of any for node 0.
func (s *Store) Endpoint(ctx context.Context, nodeID, id int64) (Endpoint, error) {
	return db.ByID[Endpoint](db.Filter(s.db.Read(ctx), "node_id", nodeID), id)
}

// ListEndpoints reads a page of a node's endpoints, or of all for node 0.
func (s *Store) ListEndpoints(ctx context.Context, nodeID int64, paging db.Paging) (db.Page[Endpoint], error) {
	return db.List(db.Filter(s.db.Read(ctx), "node_id", nodeID), paging, func(endpoint Endpoint) int64 { return endpoint.ID })
}

// CreateEndpoint adds an endpoint to a node, and generates its keys.
func (s *Store) CreateEndpoint(ctx context.Context, nodeID int64, in EndpointInput) (Endpoint, error) {
	return db.Make(ctx, s.db, func(tx *db.Tx) (Endpoint, error) {
		endpoint := Endpoint{NodeID: nodeID, Version: 1, CreatedAt: tx.Now}
		if err := s.applyEndpoint(tx, &endpoint, in); err != nil {
			return endpoint, err
		}
		if err := tx.Create(&endpoint).Error; err != nil {
			return endpoint, err
		}
		tx.Touch(Topic)
		return endpoint, audit.Record(tx, "endpoint.create", endpoint.ID, nil, endpoint)
	})
}

// UpdateEndpoint changes an endpoint of a node, or of any for node 0.
func (s *Store) UpdateEndpoint(ctx context.Context, nodeID, id int64, in EndpointInput) (Endpoint, error) {
	if _, err := s.Endpoint(ctx, nodeID, id); err != nil {
		return Endpoint{}, err
	}
	return change(ctx, s, "endpoint.update", id, func(tx *db.Tx, endpoint *Endpoint) error {
		return cmp.Or(db.NextVersion(&endpoint.Version, in.Version), s.applyEndpoint(tx, endpoint, in))
	})
}

// DeleteEndpoint removes an endpoint. Users who had it get the oldest one left in its cell.
func (s *Store) DeleteEndpoint(ctx context.Context, nodeID, id int64) error {
	found, err := s.Endpoint(ctx, nodeID, id)
	if err != nil {
		return err
	}
	return s.db.Write(ctx, func(tx *db.Tx) error {
		on, err := db.ByID[Node](tx.Locked(), found.NodeID)
		if err != nil {
			return err
		}
		endpoint, err := audit.Delete[Endpoint](tx, "endpoint.delete", id)
		if err != nil {
			return err
		}
		tx.Touch(Topic)
		return s.rememberEndpoints(tx, on, endpoint)
	})
}

func (s *Store) applyEndpoint(tx *db.Tx, endpoint *Endpoint, in EndpointInput) error {
	if _, err := db.ByID[Node](tx.Locked(), endpoint.NodeID); err != nil {
		return err
	}
	protocol := endpoint.Protocol
	check.Assign(&protocol, in.Protocol)
	protocol, err := ParseProtocol("protocol", string(protocol))
	if err != nil {
		return err
	}
	if endpoint.ID != 0 && protocol != endpoint.Protocol {
		return fault.Invalid("protocol", "An endpoint keeps its protocol. Add another endpoint instead.")
	}
	endpoint.Protocol = protocol
	check.Assign(&endpoint.Port, in.Port)
	check.Assign(&endpoint.Name, in.Name)
	check.Assign(&endpoint.Paused, in.Paused)
	check.Assign(&endpoint.PublicHost, in.PublicHost)
	check.Assign(&endpoint.PublicPort, in.PublicPort)
	if err := in.Settings.applyTo(&endpoint.Settings); err != nil {
		return err
	}
	if err := endpoint.settle(); err != nil {
		return err
	}
	if err := s.provideKeys(endpoint, in.Settings.PrivateKey); err != nil {
		return err
	}
	return checkPortsFree(tx, *endpoint)
}

func (e *Endpoint) settle() error {
	err := cmp.Or(
		check.Between("port", e.Port, 1, maxPort),
		check.Line("name", &e.Name, maxNameLength),
		hostname.CleanOptional("public_host", &e.PublicHost),
		check.Between("public_port", e.PublicPort, 0, maxPort),
	)
	if err != nil {
		return err
	}
	e.Settings, err = e.Settings.settle(e.Protocol)
	return err
}
