package handlers_test

import (
	"cmp"
	"slices"

	"github.com/stile-console/stile/internal/money"
)

// moneyRenewal is what a payer agreed to.
type moneyRenewal struct {
	payer *moneyUser
	price money.Micros
	days  int
}

func (m *moneyModel) renewalIsDue(held *moneySubscription) bool {
	if held == nil || held.endedEarly || held.renewal == nil || held.plan.deleted {
		return false
	}
	if held.end.After(m.now) {
		return held.end.Sub(m.now) <= min(oneDay, daysLong(held.renewal.days)/2)
	}
	return !held.missedRenewal && m.now.Sub(held.end) < oneDay
}

func (r *moneyRenewal) isPossible(holder *moneyHolder, renewed *moneyPlan) bool {
	mayPay := !r.payer.deleted && holder.letsBuy(r.payer)
	covered := renewed.price == 0 || r.payer.balance >= renewed.price
	return mayPay && covered && renewed.isSoldTo(holder)
}

// renewAllDue goes by the ends, the soonest first, which matters to a payer who can afford only some.
func (m *moneyModel) renewAllDue() {
	due := slices.DeleteFunc(m.holders(), func(holder *moneyHolder) bool { return !m.renewalIsDue(holder.latest) })
	slices.SortFunc(due, func(a, b *moneyHolder) int {
		return cmp.Or(a.latest.end.Compare(b.latest.end), cmp.Compare(a.latest.id, b.latest.id))
	})
	for _, holder := range due {
		held, payer := holder.latest, holder.latest.renewal.payer
		if !held.renewal.isPossible(holder, held.plan) {
			held.missedRenewal = true
			m.reach(caseRenewalStopped)
			continue
		}
		if held.plan.price > held.renewal.price || held.plan.days < held.renewal.days {
			held.missedRenewal = true
			m.reach(caseRenewalNotAgreed)
			continue
		}
		payer.balance -= held.plan.price
		held.resume(m.now)
		m.addTerm(holder, payer)
		if held.plan.price > 0 {
			m.reach(caseRenewedFromBalance)
		}
	}
}
