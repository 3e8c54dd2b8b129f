package inbound

import (
	"context"
	"errors"
	"maps"
	"net/netip"
	"slices"
	"strings"
	"time"

	"gorm.io/gorm"

	"github.com/stile-console/stile/internal/check"
	"github.com/stile-console/stile/internal/fault"
	"github.com/stile-console/stile/models/db"
	"github.com/stile-console/stile/models/node"
)

const (
	// beatEvery spares the database a write for every poll.
	beatEvery = 20 * time.Second
	// maxAddresses is how many of one user's addresses a report keeps.
	maxAddresses = 100
)

type endpointHeartbeat struct {
	EndpointID int64 `gorm:"primaryKey;autoIncrement:false"`
	SeenAt     time.Time
}

type onlineAddress struct {
	EndpointID, UserID int64
	Address            string
	ExpiresAt          time.Time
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

// SetOnline replaces the addresses from which users are connected to an endpoint.
// A daemon says nothing once nobody is, so they last for two of its intervals.
func (s *Store) SetOnline(ctx context.Context, on node.Node, endpointID int64, report map[int64][]string) error {
	users, err := s.credentials.Get(ctx)
	if err != nil {
		return err
	}
	var rows []onlineAddress
	expiry := s.db.Now().Add(2 * on.PollInterval())
	for _, userID := range slices.Sorted(maps.Keys(report)) {
		addresses, err := distinctAddresses(report[userID])
		if err != nil {
			return err
		}
		for _, address := range addresses {
			if users[userID] != "" {
				rows = append(rows, onlineAddress{EndpointID: endpointID, UserID: userID, Address: address, ExpiresAt: expiry})
			}
		}
	}
	return s.db.Write(ctx, func(tx *db.Tx) error {
		if _, err := db.ByID[node.Endpoint](tx.Locked().Select("id"), endpointID); err != nil {
			return err
		}
		if err := tx.Where("endpoint_id = ?", endpointID).Delete(&onlineAddress{}).Error; err != nil {
			return err
		}
		return db.Insert(tx, rows)
	})
}

// Sweep forgets the addresses that have run out.
func (s *Store) Sweep(ctx context.Context) error {
	return s.db.Write(ctx, func(tx *db.Tx) error { return tx.Where("expires_at <= ?", tx.Now).Delete(&onlineAddress{}).Error })
}

func distinctAddresses(given []string) ([]string, error) {
	var addresses []string
	for _, text := range given[:min(len(given), maxAddresses)] {
		address, err := netip.ParseAddr(strings.Trim(text, "[]"))
		if err != nil {
			return nil, fault.Invalid("", "%q is not an IP address.", check.Clip(text, 60))
		}
		addresses = append(addresses, address.Unmap().WithZone("").String())
	}
	slices.Sort(addresses)
	return slices.Compact(addresses), nil
}

type tally struct {
	ID    int64
	Total int
}

func (s *Store) online(ctx context.Context) *gorm.DB {
	return s.db.Read(ctx).Table("online_addresses").Where("expires_at > ?", s.db.Now())
}

func tallies(query *gorm.DB) (map[int64]int, error) {
	rows, err := db.All[tally](query)
	totals := make(map[int64]int, len(rows))
	for _, row := range rows {
		totals[row.ID] = row.Total
	}
	return totals, err
}

// Devices counts the addresses, over all nodes, of each user of an endpoint who has a device limit.
func (s *Store) Devices(ctx context.Context, endpoint node.Endpoint) (map[int64]int, error) {
	roster, err := s.Roster(ctx, endpoint)
	devices := map[int64]int{}
	if err != nil || !slices.ContainsFunc(roster.Users, func(user *User) bool { return user.DeviceLimit > 0 }) {
		return devices, err
	}
	all, err := tallies(s.online(ctx).Select("user_id AS id, COUNT(DISTINCT address) AS total").Group("user_id"))
	for _, user := range roster.Users {
		if user.DeviceLimit > 0 && all[user.ID] > 0 {
			devices[user.ID] = all[user.ID]
		}
	}
	return devices, err
}

// Presence says when daemons were last seen, and how many users are connected.
type Presence struct {
	now        time.Time
	catalog    *node.Catalog
	seen       map[int64]time.Time
	byEndpoint map[int64]int
	byNode     map[int64]int
}

// Status is the presence of one endpoint, or of a node's endpoints together.
type Status struct {
	// LastSeen is nil until a daemon has called.
	LastSeen *time.Time
	Up       bool
	Online   int
}

// Presence reads the presence of every node.
func (s *Store) Presence(ctx context.Context) (Presence, error) {
	catalog, catalogErr := s.nodes.Catalog(ctx)
	beats, beatsErr := db.All[endpointHeartbeat](s.db.Read(ctx))
	byEndpoint, endpointsErr := tallies(s.online(ctx).Select("endpoint_id AS id, COUNT(DISTINCT user_id) AS total").Group("endpoint_id"))
	byNode, nodesErr := tallies(s.online(ctx).Joins("JOIN endpoints ON endpoints.id = endpoint_id").
		Select("node_id AS id, COUNT(DISTINCT user_id) AS total").Group("node_id"))
	presence := Presence{now: s.db.Now(), catalog: catalog, seen: map[int64]time.Time{}, byEndpoint: byEndpoint, byNode: byNode}
	for _, beat := range beats {
		presence.seen[beat.EndpointID] = beat.SeenAt
	}
	return presence, errors.Join(catalogErr, beatsErr, endpointsErr, nodesErr)
}

// OfEndpoint gives an endpoint's status.
func (p Presence) OfEndpoint(endpoint node.Endpoint) Status {
	on, _ := p.catalog.Node(endpoint.NodeID)
	return p.status(on, p.seen[endpoint.ID], p.byEndpoint[endpoint.ID])
}

// OfNode gives a node's status.
func (p Presence) OfNode(on node.Node) Status {
	var last time.Time
	for _, endpoint := range p.catalog.Endpoints(on.ID) {
		if p.seen[endpoint.ID].After(last) {
			last = p.seen[endpoint.ID]
		}
	}
	return p.status(on, last, p.byNode[on.ID])
}

func (p Presence) status(on node.Node, seen time.Time, online int) Status {
	if seen.IsZero() {
		return Status{Online: online}
	}
	return Status{LastSeen: &seen, Up: p.now.Sub(seen) < beatEvery+3*on.PollInterval(), Online: online}
}
