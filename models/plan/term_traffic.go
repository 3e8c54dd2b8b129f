package plan

import (
	"time"

	"gorm.io/gorm"

	"github.com/stile-console/stile/internal/clock"
	"github.com/stile-console/stile/internal/money"
	"github.com/stile-console/stile/models/access"
	"github.com/stile-console/stile/models/db"
)

// Traffic is the counted bytes of one user on one node.
type Traffic struct {
	UserID int64 `json:"user"`
	NodeID int64 `json:"node"`
	Bytes  int64 `json:"bytes"`
	// OwnQuota marks a node on which root's limit takes the place of the plan's. The pool still holds there.
	OwnQuota bool `json:"-"`
}

// TrafficReader gives a user's traffic since the start of a moment's hour, on each node.
type TrafficReader func(query *gorm.DB, userID int64, since time.Time) ([]Traffic, error)

// ReadTrafficWith says where traffic is counted. Package traffic knows plans, so it cannot be asked directly.
func (s *Store) ReadTrafficWith(reader TrafficReader) { s.trafficSince = reader }

// trafficBefore reads what was counted in the hour of a term's start before the term began.
func (s *Store) trafficBefore(tx *db.Tx, subject access.Subject, term PaidTerm) ([]Traffic, error) {
	hourIsToCome := term.StartsAt.Truncate(time.Hour).After(tx.Now)
	if !term.Limits.LimitsTraffic() || hourIsToCome {
		return nil, nil
	}
	members, err := membersOf(tx.DB, subject)
	if err != nil {
		return nil, err
	}
	var before []Traffic
	for _, member := range members {
		counted, err := s.trafficSince(tx.DB, member.UserID, term.StartsAt)
		if err != nil {
			return nil, err
		}
		before = append(before, counted...)
	}
	return before, nil
}

func (m termMeter) readTraffic(userID int64, from time.Time) (money.Micros, error) {
	if m.onEachNode == Unlimited && m.pool == Unlimited {
		return 0, nil
	}
	counted, err := m.trafficSince(m.query, userID, from)
	if err != nil {
		return 0, err
	}
	outside, err := m.trafficOutsideTerm(userID, from)
	if err != nil {
		return 0, err
	}
	var busiest, total int64
	for _, onNode := range counted {
		bytes := max(onNode.Bytes-outside[onNode.NodeID], 0)
		total += bytes
		if !onNode.OwnQuota {
			busiest = max(busiest, bytes)
		}
	}
	return max(m.priceOfTraffic(busiest, m.onEachNode), m.priceOfTraffic(total, m.pool)), nil
}

func (m termMeter) priceOfTraffic(used, allowed int64) money.Micros {
	if allowed == Unlimited {
		return 0
	}
	return m.term.priceOf(used, allowed)
}

// trafficAheadOf gives what is known to have come earlier in the hour in which a member's stay in the term began.
func (t PaidTerm) trafficAheadOf(userID int64, from time.Time) []Traffic {
	hour := from.Truncate(time.Hour)
	if stay := t.EarlierStays[userID]; hour.Equal(stay.LeftAt.Truncate(time.Hour)) {
		return stay.LastHour
	}
	if hour.Equal(t.StartsAt.Truncate(time.Hour)) {
		return t.TrafficBefore
	}
	return nil
}

// trafficOutsideTerm gives, by node, what of a user's traffic since a moment's hour was not the term's.
func (m termMeter) trafficOutsideTerm(userID int64, from time.Time) (map[int64]int64, error) {
	outside := map[int64]int64{}
	for _, before := range m.term.trafficAheadOf(userID, from) {
		if before.UserID == userID {
			outside[before.NodeID] = before.Bytes
		}
	}
	own, err := m.ownPlan(userID, ServiceNodes)
	if err != nil || own == nil {
		return outside, err
	}
	// The hour in which their own plan began still counts for the team's.
	underOwn, err := m.trafficSince(m.query, userID, clock.Later(from, own.liveSince().Add(time.Hour)))
	if err != nil {
		return nil, err
	}
	for _, onNode := range underOwn {
		outside[onNode.NodeID] += onNode.Bytes
	}
	return outside, nil
}
