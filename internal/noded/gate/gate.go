// Package gate decides whose bytes pass a node, counts them, and ends the connections of whoever may pass no more.
// It needs no console to do so, and knows no proxy protocol.
package gate

import (
	"crypto/sha256"
	"fmt"
	"strconv"
	"strings"
	"sync"
	"sync/atomic"
	"time"

	"github.com/stile-console/stile/internal/nodesync"
)

// Gate holds the users of a node.
type Gate struct {
	now func() time.Time
	// skew is how far the console's clock is ahead of this one, in milliseconds.
	skew atomic.Int64

	mutex sync.RWMutex
	users map[int64]*user
}

// New makes a gate that lets nobody pass.
func New(now func() time.Time) *Gate { return &Gate{now: now, users: map[int64]*user{}} }

// Member is a user as an endpoint knows them.
type Member struct {
	// Login names the user without giving their credential away. It changes with the credential,
	// so a session that signed in with an old one opens nothing.
	Login string
	UUID  string
}

func loginOf(listed nodesync.User) string {
	hash := sha256.Sum256([]byte(listed.UUID))
	return fmt.Sprintf("%d-%x", listed.ID, hash[:6])
}

// Follow takes on orders, and reports whether more than users' remaining bytes has changed.
// Those must allow for all traffic that has been taken.
func (g *Gate) Follow(orders nodesync.Orders) (changed bool) {
	g.mutex.Lock()
	defer g.mutex.Unlock()
	for _, id := range g.goneBy(orders) {
		if one := g.users[id]; one != nil {
			changed = one.follow(nodesync.User{ID: id}) || changed
		}
	}
	for _, listed := range orders.Users {
		changed = g.userOrNew(listed.ID).follow(listed) || changed
	}
	return changed
}

func (g *Gate) goneBy(orders nodesync.Orders) []int64 {
	if !orders.Whole {
		return orders.Gone
	}
	listed := make(map[int64]bool, len(orders.Users))
	for _, one := range orders.Users {
		listed[one.ID] = true
	}
	var gone []int64
	for id := range g.users {
		if !listed[id] {
			gone = append(gone, id)
		}
	}
	return gone
}

func (g *Gate) userOrNew(id int64) *user {
	if g.users[id] == nil {
		g.users[id] = &user{listed: nodesync.User{ID: id}}
	}
	return g.users[id]
}

// SetConsoleTime makes grants end by the console's clock, however wrong this machine's is.
func (g *Gate) SetConsoleTime(consoleNow time.Time) {
	g.skew.Store(consoleNow.Sub(g.now()).Milliseconds())
}

func (g *Gate) consoleTime(now time.Time) int64 { return now.UnixMilli() + g.skew.Load() }

// Members lists whom an endpoint must let sign in.
func (g *Gate) Members(endpointID int64) []Member {
	var members []Member
	g.each(func(one *user) {
		if _, granted := one.grant(endpointID); granted {
			members = append(members, Member{Login: one.login, UUID: one.listed.UUID})
		}
	})
	return members
}

// Due lists the users whom the console must be asked about again.
func (g *Gate) Due() []int64 {
	var due []int64
	now := g.consoleTime(g.now())
	g.each(func(one *user) {
		if one.listed.RecheckAt != 0 && one.listed.RecheckAt <= now {
			due = append(due, one.listed.ID)
		}
	})
	return due
}

// Sweep ends the connections that may not go on. A busy one finds that out by itself, but a quiet one does not.
func (g *Gate) Sweep() {
	now := g.consoleTime(g.now())
	g.each(func(one *user) {
		for flow := range one.flows {
			if err := one.mayPass(flow.caller, now); err != nil {
				flow.end(err)
			}
		}
	})
}

// Shut lets nobody pass from now on, so the counts stand still.
func (g *Gate) Shut() {
	g.each(func(one *user) { one.login = "" })
	g.Sweep()
}

// each visits every user under their lock.
func (g *Gate) each(visit func(one *user)) {
	g.mutex.RLock()
	defer g.mutex.RUnlock()
	for _, one := range g.users {
		one.Lock()
		visit(one)
		one.Unlock()
	}
}

func (g *Gate) byLogin(login string) *user {
	digits, _, _ := strings.Cut(login, "-")
	id, _ := strconv.ParseInt(digits, 10, 64) // What is no number is no user.
	g.mutex.RLock()
	defer g.mutex.RUnlock()
	return g.users[id]
}
