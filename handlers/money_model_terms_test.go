package handlers_test

import (
	"slices"
	"time"

	"github.com/stile-console/stile/internal/money"
	"github.com/stile-console/stile/models/plan"
)

type moneyTerm struct {
	holder *moneyHolder
	of     *moneySubscription
	payer  *moneyUser
	price  money.Micros
	limits plan.Limits
	// length is as bought, and end is sooner than that once days have been removed.
	start, end time.Time
	length     time.Duration

	// reportsBefore counts a member's reports that were on record when the start was set, or when they left.
	reportsBefore map[*moneyUser]int
	// earlierStays is what members had used when they last left.
	earlierStays map[*moneyUser]moneyUse
	refunded     money.Micros
	// takenInDays is what the days that refunds removed were worth.
	takenInDays money.Micros

	endedEarly          bool
	usedAtEnd           money.Micros
	credited, forfeited money.Micros
	// endedWithPayer says that the credit went to a balance that was deleted in the same step.
	endedWithPayer bool
}

type moneyEnding bool

const (
	creditPayers moneyEnding = true
	creditNobody moneyEnding = false
)

func divideUp(a, b int64) int64 { return (a + b - 1) / b }

// share gives the price of a part of a whole, rounded up, since what is left of the price is rounded down.
func (t *moneyTerm) share(part, whole int64) money.Micros {
	return money.Micros(divideUp(int64(t.price)*min(part, whole), whole))
}

func (m *moneyModel) timeLeft(term *moneyTerm) time.Duration {
	if term.endedEarly {
		return 0
	}
	return max(0, term.end.Sub(laterTime(m.now, term.start)))
}

func (m *moneyModel) openTerms(holder *moneyHolder) []*moneyTerm {
	live := m.live(holder)
	if live == nil {
		return nil
	}
	return slices.DeleteFunc(slices.Clone(live.terms), func(term *moneyTerm) bool { return m.timeLeft(term) == 0 })
}

// used gives the part of the price that no early end would credit, and the case that decides it.
func (m *moneyModel) used(term *moneyTerm) (money.Micros, moneyCase) {
	if term.endedEarly {
		return term.usedAtEnd, ""
	}
	days := int64(term.length / oneDay)
	used, decider := term.share(days-int64(m.timeLeft(term)/oneDay), days), caseWorthByTime
	consider := func(byUse money.Micros, measure moneyCase) {
		if withRefunds := min(term.price, byUse+term.refunded); withRefunds > used {
			used, decider = withRefunds, measure
		}
	}
	consider(0, caseWorthByTime)
	if term.start.After(m.now) {
		return used, decider
	}
	for _, member := range term.holder.members {
		use := m.useOf(term, member)
		consider(use.byCalls, caseWorthByCalls)
		consider(use.byTraffic, caseWorthByTraffic)
	}
	for _, use := range term.earlierStays {
		consider(max(use.byCalls, use.byTraffic), caseWorthByFormerMember)
	}
	return used, decider
}

func (m *moneyModel) worth(term *moneyTerm) money.Micros {
	used, _ := m.used(term)
	return term.price - used
}

// endEarly ends the holder's live subscription, if they have one.
func (m *moneyModel) endEarly(holder *moneyHolder, ending moneyEnding) {
	for _, term := range m.openTerms(holder) {
		worth := m.worth(term)
		term.usedAtEnd, _ = m.used(term)
		term.endedEarly = true
		if ending == creditNobody || term.payer.deleted {
			term.forfeited = worth
			continue
		}
		term.credited = worth
		term.payer.balance += worth
		if worth > 0 && worth < term.price {
			m.reach(casePartCredited)
		}
	}
	if live := m.live(holder); live != nil {
		live.endedEarly = true
	}
}

func (m *moneyModel) moveEnd(holder *moneyHolder, end time.Time) {
	for _, term := range m.openTerms(holder) {
		if term.end.After(end) {
			term.end = end
			m.reach(casePaidDaysRemoved)
		}
	}
	holder.latest.end = end
	holder.latest.missedRenewal = false
}

// removeDays takes the days that some dollars paid for, as far as they are still to come, and gives their worth.
func (m *moneyModel) removeDays(term *moneyTerm, dollars money.Micros) money.Micros {
	worthBefore := m.worth(term)
	seconds := int64(term.length/time.Second) * int64(dollars) / int64(term.price)
	removed := min(time.Duration(seconds)*time.Second, m.timeLeft(term))
	for _, later := range m.openTerms(term.holder) {
		if later.start.After(term.start) {
			later.start = later.start.Add(-removed)
			later.end = later.end.Add(-removed)
			later.noteReports()
			m.reach(caseLaterTermMovedUp)
		}
	}
	term.end = term.end.Add(-removed)
	term.refunded += dollars
	taken := min(dollars, worthBefore-m.worth(term))
	term.takenInDays += taken
	term.of.end = term.of.end.Add(-removed)
	term.of.endedEarly = !term.of.end.After(m.now)
	term.of.renewal = nil
	return taken
}
