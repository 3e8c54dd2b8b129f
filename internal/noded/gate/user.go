package gate

import (
	"errors"
	"slices"
	"sync"

	"github.com/stile-console/stile/internal/nodesync"
)

// Why a connection is refused or ended.
var (
	ErrNoAccess       = errors.New("the user does not have this endpoint")
	ErrNoTrafficLeft  = errors.New("the user's traffic is used up")
	ErrTooManyDevices = errors.New("the user is at their device limit")
	ErrTooManyFlows   = errors.New("the user has too many connections")
)

type user struct {
	sync.Mutex
	// listed is the console's last word. What it says is left does not allow for unsent.
	listed nodesync.User
	login  string
	// unsent is what has passed and is in no report yet.
	unsent nodesync.Bytes
	// leftMoved says that listed.Left is newer than the last Roster.
	leftMoved bool
	flows     map[*Flow]struct{}
	devices   devices
	pacers    pacers
}

// follow reports whether more than the remaining bytes has changed.
func (u *user) follow(listed nodesync.User) bool {
	u.Lock()
	defer u.Unlock()
	before := u.listed
	u.listed = listed
	u.leftMoved = u.leftMoved || listed.Left != nil
	if listed.UUID != before.UUID {
		u.login = loginOf(listed)
	}
	if listed.SpeedMbps != before.SpeedMbps {
		u.pacers = pacers{}
	}
	if listed.Devices != before.Devices {
		// Under a new limit, the places go to whoever moves first.
		u.devices.here = nil
	}
	return !sameButForLeft(before, listed)
}

func sameButForLeft(a, b nodesync.User) bool {
	sameLimits := a.SpeedMbps == b.SpeedMbps && a.Devices == b.Devices && (a.Left == nil) == (b.Left == nil)
	return sameLimits && a.UUID == b.UUID && a.RecheckAt == b.RecheckAt && slices.Equal(a.Grants, b.Grants)
}

func (u *user) grant(endpointID int64) (nodesync.Grant, bool) {
	for _, grant := range u.listed.Grants {
		if grant.EndpointID == endpointID {
			return grant, true
		}
	}
	return nodesync.Grant{}, false
}

// mayPass is the one rule for new connections and for open ones.
func (u *user) mayPass(caller Caller, consoleNow int64) error {
	grant, granted := u.grant(caller.EndpointID)
	expired := grant.Until != 0 && grant.Until <= consoleNow
	if !granted || expired || caller.Login != u.login {
		return ErrNoAccess
	}
	if u.listed.Left != nil && u.unsent.Total() >= *u.listed.Left {
		return ErrNoTrafficLeft
	}
	return nil
}

// isListed is false for someone who is gone, and is kept only until their last bytes are in a report.
func (u *user) isListed() bool { return len(u.listed.Grants) > 0 || u.listed.RecheckAt != 0 }
