package inbound

import (
	"context"
	"maps"
	"slices"
	"time"

	"github.com/stile-console/stile/internal/check"
	"github.com/stile-console/stile/internal/nodesync"
	"github.com/stile-console/stile/models/db"
	"github.com/stile-console/stile/models/node"
	"github.com/stile-console/stile/models/plan"
)

const (
	// statusLasts is how long a stile-node's word holds. After it the daemon is silent, and its users are not online.
	statusLasts      = 3 * nodesync.MaxReportInterval
	maxVersionLength = 80
	maxDetailLength  = 500
)

// Daemon is what a node's stile-node last said of itself.
type Daemon struct {
	NodeID  int64  `json:"-" gorm:"primaryKey;autoIncrement:false"`
	Version string `json:"version"`
	// Load is the machine's load average over a minute, where its system has one.
	Load      *float64                   `json:"load" gorm:"column:load_average"`
	Cores     int                        `json:"cores"`
	DiskError string                     `json:"disk_error"`
	Problems  map[int64]nodesync.Problem `json:"-" gorm:"serializer:json"`
	SeenAt    time.Time                  `json:"seen_at"`
}

// TableName names the table for GORM.
func (Daemon) TableName() string { return "node_daemons" }

// storeStatus passes over endpoints that are not this node's, and users who are gone.
func (s *Store) storeStatus(ctx context.Context, nodeID int64, status nodesync.Status) error {
	if err := s.storePins(ctx, nodeID, status.Endpoints); err != nil {
		return err
	}
	users, err := s.credentials.Get(ctx)
	if err != nil {
		return err
	}
	return s.db.Write(ctx, func(tx *db.Tx) error {
		var own []int64
		locked := tx.Locked().Model(&node.Endpoint{}).Where("node_id = ?", nodeID)
		if err := locked.Pluck("id", &own).Error; err != nil {
			return err
		}
		daemon := daemonOf(nodeID, status, tx.Now)
		for _, endpoint := range status.Endpoints {
			if !slices.Contains(own, endpoint.ID) {
				continue
			}
			if endpoint.Problem != (nodesync.Problem{}) {
				kind := nodesync.ProblemKind(check.Clip(string(endpoint.Problem.Kind), maxVersionLength))
				daemon.Problems[endpoint.ID] = nodesync.Problem{Kind: kind, Detail: check.Clip(endpoint.Problem.Detail, maxDetailLength)}
			} else if err := tx.Upsert(&endpointHeartbeat{EndpointID: endpoint.ID, SeenAt: tx.Now}, "seen_at"); err != nil {
				return err
			}
			rows, err := onlineRows(endpoint.ID, addressesOn(endpoint.ID, status.Online), users, tx.Now.Add(statusLasts))
			if err != nil {
				return err
			}
			if err := replaceOnline(tx, endpoint.ID, rows); err != nil {
				return err
			}
		}
		return tx.Upsert(&daemon, "version", "load_average", "cores", "disk_error", "problems", "seen_at")
	})
}

func daemonOf(nodeID int64, status nodesync.Status, now time.Time) Daemon {
	return Daemon{
		NodeID: nodeID, Version: check.Clip(status.Version, maxVersionLength), Load: status.Load, Cores: status.Cores,
		DiskError: check.Clip(status.DiskError, maxDetailLength), Problems: map[int64]nodesync.Problem{}, SeenAt: now,
	}
}

// storePins leaves the pin of a failing endpoint as it is, since its certificate may be what fails.
func (s *Store) storePins(ctx context.Context, nodeID int64, endpoints []nodesync.EndpointStatus) error {
	for _, endpoint := range endpoints {
		if endpoint.Problem != (nodesync.Problem{}) {
			continue
		}
		pin := endpoint.Pin
		if err := s.nodes.PinCertificate(ctx, nodeID, endpoint.ID, pin.Certificate, pin.PublicKey); err != nil {
			return err
		}
	}
	return nil
}

func addressesOn(endpointID int64, online []nodesync.Device) map[int64][]string {
	addresses := map[int64][]string{}
	for _, device := range online {
		if device.EndpointID == endpointID {
			addresses[device.UserID] = append(addresses[device.UserID], device.Address)
		}
	}
	return addresses
}

// addressesElsewhere gives the addresses of users with a device limit, on every endpoint that this node's daemon does not run.
func (s *Store) addressesElsewhere(ctx context.Context, nodeID int64) (map[int64][]string, error) {
	plans, err := s.plans.OfUsers(ctx, nil)
	if err != nil {
		return nil, err
	}
	now := s.db.Now()
	hasLimit := func(held plan.UserPlans) bool { return held.Limits(plan.ServiceNodes, now).Devices > 0 }
	if !slices.ContainsFunc(slices.Collect(maps.Values(plans)), hasLimit) {
		return nil, nil
	}
	others := s.online(ctx).Joins("JOIN endpoints ON endpoints.id = endpoint_id").
		Where("node_id <> ? OR protocol = ?", nodeID, node.TUIC)
	rows, err := db.All[onlineAddress](others.Distinct("user_id", "address"))
	addresses := map[int64][]string{}
	for _, row := range rows {
		if hasLimit(plans[row.UserID]) {
			addresses[row.UserID] = append(addresses[row.UserID], row.Address)
		}
	}
	return addresses, err
}
