package handlers_test

import (
	"time"

	"github.com/stile-console/stile/internal/money"
	"github.com/stile-console/stile/models/plan"
)

type moneyCall struct {
	at   time.Time
	cost int64
}

// moneyReport has the bytes as they were counted.
type moneyReport struct {
	hour          time.Time
	nodeID, bytes int64
}

// moneyService says whether limits have a say in calls, or in traffic.
type moneyService func(plan.Limits) bool

func hasSpendWindow(limits plan.Limits) bool {
	return limits.Spend5h != nil || limits.Spend7d != nil || limits.Spend30d != nil
}

func hasTrafficLimit(limits plan.Limits) bool {
	return limits.TrafficBytes+limits.TotalTrafficBytes > 0
}

// allows gives a limit times the spans that begin within the term.
func (t *moneyTerm) allows(limit int64, span time.Duration) int64 {
	return limit * divideUp(int64(t.length), int64(span))
}

// limitsFor gives the limits that were bought, or today's if those had none for a service.
func (t *moneyTerm) limitsFor(service moneyService) plan.Limits {
	if service(t.limits) {
		return t.limits
	}
	return t.of.plan.limits
}

func (t *moneyTerm) noteReports() {
	t.reportsBefore = map[*moneyUser]int{}
	if !hasTrafficLimit(t.limits) {
		return
	}
	for _, member := range t.holder.members {
		t.reportsBefore[member.moneyUser] = len(member.reports)
	}
}

// countedSpan gives from when and until when a member's use of a service counts against a term.
func (m *moneyModel) countedSpan(term *moneyTerm, member moneyMember, service moneyService) (from, to time.Time) {
	from = laterTime(term.start, member.joined)
	if own := m.live(member.own); term.holder.IsTeam() && own != nil && service(own.plan.limits) {
		return from, own.start
	}
	return from, noEnd
}

// moneyUse is how much of a term's price a member has used.
type moneyUse struct{ byCalls, byTraffic money.Micros }

func (m *moneyModel) useOf(term *moneyTerm, member moneyMember) moneyUse {
	use := term.earlierStays[member.moneyUser]
	use.byCalls += m.usedByCalls(term, member)
	use.byTraffic += m.usedByTraffic(term, member)
	return use
}

func (m *moneyModel) usedByCalls(term *moneyTerm, member moneyMember) money.Micros {
	from, to := m.countedSpan(term, member, hasSpendWindow)
	var spent int64
	for _, call := range member.calls {
		if !call.at.Before(from) && call.at.Before(to) {
			spent += call.cost
		}
	}
	limits := term.limitsFor(hasSpendWindow)
	windows := map[time.Duration]*money.Micros{
		5 * time.Hour: limits.Spend5h, 7 * oneDay: limits.Spend7d, 30 * oneDay: limits.Spend30d,
	}
	var used money.Micros
	for span, limit := range windows {
		if limit != nil {
			used = max(used, term.share(spent, term.allows(int64(*limit), span)))
		}
	}
	return used
}

// usedByTraffic counts every hour that the span touches, since traffic is on record by the hour.
func (m *moneyModel) usedByTraffic(term *moneyTerm, member moneyMember) money.Micros {
	from, to := m.countedSpan(term, member, hasTrafficLimit)
	onNode := map[int64]int64{}
	var busiest, total int64
	for _, report := range member.reports[term.reportsBefore[member.moneyUser]:] {
		if !report.hour.Before(from.Truncate(time.Hour)) && !report.hour.After(to) {
			onNode[report.nodeID] += report.bytes
			total += report.bytes
			busiest = max(busiest, onNode[report.nodeID])
		}
	}
	byNode := term.shareOfTraffic(busiest, func(limits plan.Limits) int64 { return limits.TrafficBytes })
	byPool := term.shareOfTraffic(total, func(limits plan.Limits) int64 { return limits.TotalTrafficBytes })
	if byPool > byNode {
		m.reach(casePoolOutweighsNode)
	}
	return max(byNode, byPool)
}

func (t *moneyTerm) shareOfTraffic(bytes int64, limitOf func(plan.Limits) int64) money.Micros {
	limits := t.limitsFor(func(limits plan.Limits) bool { return limitOf(limits) > 0 })
	switch {
	case limitOf(limits) == 0:
		return 0
	case limits.TrafficCycle == plan.CycleTerm:
		return t.share(bytes, limitOf(limits)*max(1, int64(t.length/(30*oneDay))))
	default:
		return t.share(bytes, t.allows(limitOf(limits), 30*oneDay))
	}
}
