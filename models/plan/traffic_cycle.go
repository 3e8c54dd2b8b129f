package plan

import (
	"time"

	"github.com/stile-console/stile/internal/check"
	"github.com/stile-console/stile/internal/clock"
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

// termStarts is never empty. A subscription from before they were kept has one long term.
func (s Subscription) termStarts() []time.Time {
	if len(s.TermStarts) == 0 {
		return []time.Time{s.liveSince()}
	}
	return s.TermStarts
}

// termStartsAfter gives the starts that a change leaves. The first is that of the running cycle,
// so that a shorter term cannot join it to the one before.
func (c change) termStartsAfter(now time.Time) []time.Time {
	if c.begins(now) {
		return []time.Time{now}
	}
	starts := []time.Time{c.before.CycleAt(now).Start}
	for _, start := range c.before.termStarts()[1:] {
		if start.After(now) && start.Before(c.after.ExpiresAt) {
			starts = append(starts, start)
		}
	}
	if c.renewedDays == 0 {
		return starts
	}
	// Less than a whole term only lengthens the last, until there is room for two.
	start := clock.Sooner(c.before.ExpiresAt, c.after.ExpiresAt.AddDate(0, 0, -c.renewedDays))
	wholeTermAfterLast := starts[len(starts)-1].AddDate(0, 0, c.renewedDays)
	if start.Equal(c.before.ExpiresAt) || !start.Before(wholeTermAfterLast) {
		starts = append(starts, start)
	}
	return starts
}

// TrafficStarter notes that a subscription's first traffic cycle begins now for some users.
type TrafficStarter func(tx *db.Tx, subscriptionID int64, userIDs []int64) error

// StartTrafficWith says whom to tell of a subscription that begins, or comes back after a lapse.
func (s *Store) StartTrafficWith(starter TrafficStarter) { s.startTraffic = starter }

func (s *Store) settleTraffic(tx *db.Tx, c change) error {
	if !c.begins(tx.Now) {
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
