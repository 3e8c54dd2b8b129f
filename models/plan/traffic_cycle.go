package plan

import (
	"time"

	"github.com/stile-console/stile/internal/check"
	"github.com/stile-console/stile/internal/cycle"
	"github.com/stile-console/stile/models/db"
)

// TrafficCycle says when a plan's traffic starts over.
type TrafficCycle string

// The traffic cycles. Limits that name none go by the calendar.
const (
	CycleCalendar TrafficCycle = "calendar"
	CycleTerm     TrafficCycle = "term"
)

func (c *TrafficCycle) check() error {
	if *c == "" {
		return nil
	}
	return check.OneOf("limits.traffic_cycle", c, CycleCalendar, CycleTerm)
}

// LimitsTraffic reports limits with a pool or a quota for each node.
func (l Limits) LimitsTraffic() bool {
	return l.TrafficBytes != Unlimited || l.TotalTrafficBytes != Unlimited
}

// TrafficFollowsTerm reports limits whose traffic starts over with each term.
func (l Limits) TrafficFollowsTerm() bool { return l.TrafficCycle == CycleTerm }

// CycleAt gives the traffic cycle that runs at an instant, if traffic follows the subscription's terms.
func (s Subscription) CycleAt(now time.Time) cycle.Period {
	starts := s.termStarts()
	term := cycle.Period{Start: starts[0], End: s.ExpiresAt}
	for _, start := range starts[1:] {
		if start.After(now) {
			term.End = start
			break
		}
		term.Start = start
	}
	return cycle.InTerm(term, now)
}

// TrafficStarter notes that a subscription's traffic cycle begins now for some users.
type TrafficStarter func(tx *db.Tx, subscriptionID int64, userIDs []int64) error

// StartTrafficWith says whom to tell of a subscription that begins, restarts or comes back after a lapse.
func (s *Store) StartTrafficWith(starter TrafficStarter) { s.startTraffic = starter }

func (s *Store) settleTraffic(tx *db.Tx, c change) error {
	if !c.startsCycle(tx.Now) {
		return nil
	}
	members, err := membersOf(tx.DB, c.after.Subject)
	if err != nil {
		return err
	}
	userIDs := make([]int64, len(members))
	for i, member := range members {
		userIDs[i] = member.UserID
	}
	return s.startTraffic(tx, c.after.ID, userIDs)
}
