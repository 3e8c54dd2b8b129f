package gate

import "github.com/stile-console/stile/internal/nodesync"

// nearLimitShare calls for an early report once a user has moved a sixteenth of what they had left.
// Other nodes that share the user's pool then hear of it in time.
const nearLimitShare = 16

// NearLimit reports whether someone's traffic should be reported before the next turn.
func (g *Gate) NearLimit() (near bool) {
	g.each(func(one *user) {
		moved := one.unsent.Total()
		near = near || (moved > 0 && one.listed.Left != nil && moved >= *one.listed.Left/nearLimitShare)
	})
	return near
}

// TakeTraffic gives what has passed since it was last called, for a report.
func (g *Gate) TakeTraffic() map[int64]nodesync.Bytes {
	g.mutex.Lock()
	defer g.mutex.Unlock()
	traffic := map[int64]nodesync.Bytes{}
	for id, one := range g.users {
		one.Lock()
		if one.unsent.Total() > 0 {
			traffic[id] = one.takeUnsent()
		}
		if !one.isListed() && len(one.flows) == 0 {
			delete(g.users, id)
		}
		one.Unlock()
	}
	return traffic
}

func (u *user) takeUnsent() nodesync.Bytes {
	taken := u.unsent
	u.unsent = nodesync.Bytes{}
	if u.listed.Left != nil {
		u.listed.Left = new(*u.listed.Left - taken.Total())
		u.leftMoved = true
	}
	return taken
}

// Roster is the large part of what a restart must keep, which seldom changes.
type Roster struct {
	Users []nodesync.User `json:"users"`
	Skew  int64           `json:"skew_ms"`
}

// Counts is the small part, which changes with every byte.
type Counts struct {
	Unsent map[int64]nodesync.Bytes `json:"unsent"`
	// Left corrects the last Roster.
	Left map[int64]int64 `json:"left"`
}

// Roster gives the users as they are now. Later Counts say what has changed since.
func (g *Gate) Roster() Roster {
	roster := Roster{Skew: g.skew.Load()}
	g.each(func(one *user) {
		one.leftMoved = false
		if one.isListed() {
			roster.Users = append(roster.Users, one.listed)
		}
	})
	return roster
}

// Counts gives what has passed without being reported, and what is left.
func (g *Gate) Counts() Counts {
	counts := Counts{Unsent: map[int64]nodesync.Bytes{}, Left: map[int64]int64{}}
	g.each(func(one *user) {
		if one.unsent.Total() > 0 {
			counts.Unsent[one.listed.ID] = one.unsent
		}
		if one.leftMoved && one.listed.Left != nil {
			counts.Left[one.listed.ID] = *one.listed.Left
		}
	})
	return counts
}

// Restore puts a new gate where an earlier one was.
func (g *Gate) Restore(roster Roster, counts Counts) {
	g.skew.Store(roster.Skew)
	g.mutex.Lock()
	defer g.mutex.Unlock()
	for _, listed := range roster.Users {
		left, moved := counts.Left[listed.ID]
		if moved && listed.Left != nil {
			listed.Left = &left
		}
		g.users[listed.ID] = &user{listed: listed, login: loginOf(listed), leftMoved: moved}
	}
	for id, unsent := range counts.Unsent {
		g.userOrNew(id).unsent = unsent
	}
}
