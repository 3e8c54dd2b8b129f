package inbound

import (
	"context"
	"crypto/sha256"
	"encoding/binary"
	"encoding/hex"
	"fmt"
	"maps"
	"math"
	"slices"
	"time"

	"github.com/google/uuid"

	"github.com/stile-console/stile/internal/clock"
	"github.com/stile-console/stile/internal/fault"
	"github.com/stile-console/stile/models/node"
)

// PlaceholderID is the id of the stand-in on an endpoint that serves nobody.
// A daemon dies on an empty list at start, and later ignores one, which would leave its last user connected.
const PlaceholderID = math.MaxInt32

// User is one user as a daemon knows them. A limit of 0 is none.
type User struct {
	ID          int64  `json:"id"`
	UUID        string `json:"uuid"`
	SpeedLimit  int    `json:"speed_limit"`
	DeviceLimit int    `json:"device_limit"`
}

// Roster is whom an endpoint serves, by id. It is never empty.
type Roster struct {
	Users []*User `json:"users"`
	// Version changes exactly when the users do.
	Version string `json:"-"`
}

// Roster gives the users who have an endpoint, less the disabled and those over quota. It costs no query unless something changed.
func (s *Store) Roster(ctx context.Context, endpoint node.Endpoint) (Roster, error) {
	rosters, err := s.rosters.Get(ctx, endpoint.NodeID)
	roster, exists := rosters[endpoint.ID]
	if err == nil && !exists {
		err = fault.NotFound()
	}
	return roster, err
}

// loadRosters works out all of a node's endpoints at once, since they share their reading.
func (s *Store) loadRosters(ctx context.Context, nodeID int64, now time.Time) (map[int64]Roster, time.Time, error) {
	var until time.Time
	stored, _ := s.usersByNode.LoadOrStore(nodeID, &nodeUsers{})
	known := stored.(*nodeUsers)
	if err := s.refresh(ctx, known, nodeID, now); err != nil {
		return nil, until, err
	}
	credentials, err := s.credentials.Get(ctx)
	if err != nil {
		return nil, until, err
	}
	served := map[int64][]*User{}
	for _, id := range slices.Sorted(maps.Keys(known.users)) {
		one := known.users[id]
		until = clock.Sooner(until, one.until)
		user := &User{ID: id, UUID: credentials[id], SpeedLimit: one.speed, DeviceLimit: one.devices}
		for _, grant := range one.grants {
			if user.UUID != "" {
				served[grant.EndpointID] = append(served[grant.EndpointID], user)
			}
		}
	}
	rosters := map[int64]Roster{}
	for _, endpoint := range known.endpoints {
		rosters[endpoint.ID] = s.newRoster(endpoint, served[endpoint.ID])
	}
	return rosters, until, nil
}

func (s *Store) newRoster(endpoint node.Endpoint, users []*User) Roster {
	if len(users) == 0 {
		credential := uuid.NewSHA1(uuid.Nil, s.box.Derive(fmt.Sprint("placeholder ", endpoint.ID)))
		users = []*User{{ID: PlaceholderID, UUID: credential.String()}}
	}
	hash := sha256.New()
	var line []byte
	for _, user := range users {
		line = append(line[:0], user.UUID...)
		for _, number := range [...]int64{user.ID, int64(user.SpeedLimit), int64(user.DeviceLimit)} {
			line = binary.AppendVarint(line, number)
		}
		hash.Write(line)
	}
	return Roster{Users: users, Version: hex.EncodeToString(hash.Sum(nil)[:16])}
}
