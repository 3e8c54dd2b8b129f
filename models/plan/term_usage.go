package plan

import (
	"cmp"
	"time"

	"gorm.io/gorm"

	"github.com/stile-console/stile/internal/clock"
	"github.com/stile-console/stile/internal/money"
	"github.com/stile-console/stile/models/access"
	"github.com/stile-console/stile/models/db"
	"github.com/stile-console/stile/models/ledger"
	"github.com/stile-console/stile/models/team"
)

// usage is how much of a term's price has been used by a measure other than time.
// Limits count for each member and each node, so the busiest of them decides.
type usage struct {
	price   money.Micros
	measure Measure
}

func (u usage) orMore(other usage) usage {
	if other.price > u.price {
		return other
	}
	return u
}

// memberUse is how much of a term's price one member has used, by each measure.
type memberUse struct {
	Spend   money.Micros `json:"spend"`
	Traffic money.Micros `json:"traffic"`
}

// earlierStay is what a member had used when they last left.
type earlierStay struct {
	memberUse
	LeftAt time.Time `json:"left_at"`
	// LastHour is their traffic in the hour of leaving, which a stay that begins in that hour must not count again.
	LastHour []Traffic `json:"last_hour,omitempty"`
}

// priceOf gives the price of a share of what the term allows, rounded up.
func (t PaidTerm) priceOf(used, allowed int64) money.Micros {
	return t.Price - t.Price.Share(allowed-used, allowed)
}

// usageOf measures a term. One that has not begun is unused.
func (s *Store) usageOf(query *gorm.DB, subscription Subscription, term PaidTerm, now time.Time) (usage, error) {
	if term.StartsAt.After(now) {
		return usage{}, nil
	}
	meter, err := s.meterOf(query, subscription, term, now)
	if err != nil {
		return usage{}, err
	}
	members, err := membersOf(query, subscription.Subject)
	if err != nil {
		return usage{}, err
	}
	var most usage
	for _, member := range members {
		used, err := meter.read(member)
		if err != nil {
			return usage{}, err
		}
		most = most.orMore(usage{used.Spend, BySpend}).orMore(usage{used.Traffic, ByTraffic})
	}
	for _, used := range term.EarlierStays {
		most = most.orMore(usage{max(used.Spend, used.Traffic), ByFormerMember})
	}
	return most, nil
}

// membersOf lists those who use a subscription. A user is their own only member.
func membersOf(query *gorm.DB, subject access.Subject) ([]team.Member, error) {
	if !subject.IsTeam() {
		return []team.Member{{UserID: subject.SubjectID}}, nil
	}
	return db.All[team.Member](team.MembersOf(query, subject.SubjectID))
}

// termMeter reads what members have used of one term.
type termMeter struct {
	query        *gorm.DB
	trafficSince TrafficReader
	now          time.Time
	term         PaidTerm
	ofTeam       bool
	// What the whole term allows each member, or Unlimited.
	spend            money.Micros
	onEachNode, pool int64
}

// meterOf measures against the limits that were bought. Today's stand in where the plan had none then.
func (s *Store) meterOf(query *gorm.DB, subscription Subscription, term PaidTerm, now time.Time) (termMeter, error) {
	plan, err := subscription.readPlan(query)
	if err != nil {
		return termMeter{}, err
	}
	seconds := term.seconds()
	bought, today := term.Limits, plan.Limits
	return termMeter{
		query: query, trafficSince: s.trafficSince, now: now, term: term, ofTeam: subscription.IsTeam(),
		spend: cmp.Or(bought.spendIn(seconds), today.spendIn(seconds)),
		onEachNode: cmp.Or(
			bought.trafficIn(bought.TrafficBytes, seconds), today.trafficIn(today.TrafficBytes, seconds)),
		pool: cmp.Or(
			bought.trafficIn(bought.TotalTrafficBytes, seconds), today.trafficIn(today.TotalTrafficBytes, seconds)),
	}, nil
}

// read adds a member's present stay in the team to their earlier ones.
func (m termMeter) read(member team.Member) (memberUse, error) {
	from := clock.Later(m.term.StartsAt, member.JoinedAt)
	spend, err := m.readSpend(member.UserID, from)
	if err != nil {
		return memberUse{}, err
	}
	traffic, err := m.readTraffic(member.UserID, from)
	if err != nil {
		return memberUse{}, err
	}
	earlier := m.term.EarlierStays[member.UserID]
	return memberUse{Spend: earlier.Spend + spend, Traffic: earlier.Traffic + traffic}, nil
}

func (m termMeter) readSpend(userID int64, from time.Time) (money.Micros, error) {
	if m.spend == Unlimited {
		return 0, nil
	}
	spent, err := ledger.PlanSpendSince(m.query, userID, from)
	if err != nil {
		return 0, err
	}
	own, err := m.ownPlan(userID, ServiceRelay)
	if err != nil {
		return 0, err
	}
	if own != nil {
		paidByOwn, err := ledger.PlanSpendSince(m.query, userID, clock.Later(from, own.liveSince()))
		if err != nil {
			return 0, err
		}
		spent -= paidByOwn
	}
	return m.term.priceOf(int64(spent), int64(m.spend)), nil
}

// ownPlan gives the subscription of a team's member that takes the place of the team's for a service, or nil.
func (m termMeter) ownPlan(userID int64, service Service) (*Subscription, error) {
	if !m.ofTeam {
		return nil, nil
	}
	own, err := LiveAt(m.query, access.OfUser(userID), m.now)
	if err != nil || own == nil {
		return nil, err
	}
	plan, err := own.readPlan(m.query)
	if err != nil || !plan.Covers(service) {
		return nil, err
	}
	return own, nil
}

// keepUsageOfLeaver notes what a member has used of a team's running term, so that leaving does not undo it.
func (s *Store) keepUsageOfLeaver(tx *db.Tx, member team.Member) error {
	live, err := LiveAt(tx.DB, access.OfTeam(member.TeamID), tx.Now)
	if err != nil || live == nil {
		return err
	}
	terms, err := openTerms(tx.DB, live.ID, tx.Now)
	if err != nil || len(terms) == 0 {
		return err
	}
	first := terms[0]
	meter, err := s.meterOf(tx.DB, *live, first, tx.Now)
	if err != nil {
		return err
	}
	used, err := meter.read(member)
	if err != nil {
		return err
	}
	if used == (memberUse{}) {
		return nil
	}
	lastHour, err := s.trafficSince(tx.DB, member.UserID, tx.Now)
	if err != nil {
		return err
	}
	if first.EarlierStays == nil {
		first.EarlierStays = map[int64]earlierStay{}
	}
	first.EarlierStays[member.UserID] = earlierStay{memberUse: used, LeftAt: tx.Now, LastHour: lastHour}
	return tx.Store(&first)
}
