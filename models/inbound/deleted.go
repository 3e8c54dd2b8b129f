package inbound

import (
	"context"

	"github.com/stile-console/stile/models/node"
	"github.com/stile-console/stile/models/traffic"
)

// restartsOfDeleted is no count that an endpoint can have had, so V2bX restarts it once and ends its sessions.
const restartsOfDeleted = -1

// Poll gives a daemon whom to serve, and is its heartbeat. A deleted endpoint serves nobody.
func (s *Store) Poll(ctx context.Context, caller node.Caller) (Roster, error) {
	if caller.Deleted {
		return s.newRoster(caller.Endpoint, nil), nil
	}
	roster, err := s.Roster(ctx, caller.Endpoint)
	if err != nil {
		return roster, err
	}
	s.Beat(ctx, caller.Endpoint.ID)
	return roster, nil
}

// PushFrom counts a daemon's report. The last bytes of a deleted endpoint still count on its node.
func (s *Store) PushFrom(ctx context.Context, caller node.Caller, report map[int64]traffic.Bytes) error {
	switch {
	case caller.Revoked:
		return nil
	case caller.Deleted:
		return s.traffic.Count(ctx, caller.Node.ID, report)
	default:
		return s.Push(ctx, caller.Endpoint, report)
	}
}

// SetOnlineFrom notes who is connected, unless the endpoint is deleted.
func (s *Store) SetOnlineFrom(ctx context.Context, caller node.Caller, report map[int64][]string) error {
	if caller.Deleted {
		return nil
	}
	return s.SetOnline(ctx, caller.Node, caller.Endpoint.ID, report)
}

// DevicesFor counts the devices of an endpoint's users, of whom a deleted one has none.
func (s *Store) DevicesFor(ctx context.Context, caller node.Caller) (map[int64]int, error) {
	if caller.Deleted {
		return map[int64]int{}, nil
	}
	return s.Devices(ctx, caller.Endpoint)
}
