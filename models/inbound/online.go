package inbound

import (
	"context"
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

// maxAddresses is how many of one user's addresses a report keeps.
const maxAddresses = 100

type onlineAddress struct {
	EndpointID, UserID int64
	Address            string
	ExpiresAt          time.Time
}

// SetOnline replaces the addresses from which users are connected to an endpoint.
// A daemon says nothing once nobody is, so they last for two of its intervals.
func (s *Store) SetOnline(ctx context.Context, on node.Node, endpointID int64, report map[int64][]string) error {
	users, err := s.credentials.Get(ctx)
	if err != nil {
		return err
	}
	rows, err := onlineRows(endpointID, report, users, s.db.Now().Add(2*on.PollInterval()))
	if err != nil {
		return err
	}
	return s.db.Write(ctx, func(tx *db.Tx) error {
		if _, err := db.ByID[node.Endpoint](tx.Locked().Select("id"), endpointID); err != nil {
			return err
		}
		return replaceOnline(tx, endpointID, rows)
	})
}

// onlineRows leaves out users who have no credential.
func onlineRows(
	endpointID int64, report map[int64][]string, credentials map[int64]string, expiry time.Time,
) ([]onlineAddress, error) {
	var rows []onlineAddress
	for _, userID := range slices.Sorted(maps.Keys(report)) {
		addresses, err := distinctAddresses(report[userID])
		if err != nil {
			return nil, err
		}
		for _, address := range addresses {
			if credentials[userID] != "" {
				rows = append(rows, onlineAddress{EndpointID: endpointID, UserID: userID, Address: address, ExpiresAt: expiry})
			}
		}
	}
	return rows, nil
}

func replaceOnline(tx *db.Tx, endpointID int64, rows []onlineAddress) error {
	if err := tx.Where("endpoint_id = ?", endpointID).Delete(&onlineAddress{}).Error; err != nil {
		return err
	}
	return db.Insert(tx, rows)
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
