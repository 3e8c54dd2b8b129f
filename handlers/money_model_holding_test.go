package handlers_test

import (
	"slices"
	"time"
)

// resume readies a subscription for more days, which run from now if it has lapsed.
func (s *moneySubscription) resume(now time.Time) {
	if !s.end.After(now) {
		s.start, s.end = now, now
	}
	s.trial, s.missedRenewal = false, false
}

// hold leaves the holder on a plan: the subscription that they have to it, or a new one with no days yet.
func (m *moneyModel) hold(holder *moneyHolder, wanted *moneyPlan) *moneySubscription {
	live := m.live(holder)
	if live != nil && live.plan == wanted {
		live.resume(m.now)
		return live
	}
	m.endEarly(holder, creditPayers)
	holder.latest = &moneySubscription{plan: wanted, start: m.now, end: m.now}
	return holder.latest
}

// give adds a term that nobody paid for. With an end named, the later end stays.
func (m *moneyModel) give(holder *moneyHolder, given *moneyPlan, end *time.Time) {
	m.hold(holder, given).extend(end)
}

func (s *moneySubscription) extend(end *time.Time) {
	if end == nil {
		s.end = s.end.Add(daysLong(s.plan.days))
		return
	}
	s.end = laterTime(s.end, *end)
}

// sell adds a term whose price has been collected.
func (m *moneyModel) sell(holder *moneyHolder, sold *moneyPlan, payer *moneyUser) *moneyTerm {
	m.hold(holder, sold)
	return m.addTerm(holder, payer)
}

func (m *moneyModel) addTerm(holder *moneyHolder, payer *moneyUser) *moneyTerm {
	held, sold := holder.latest, holder.latest.plan
	length := daysLong(sold.days)
	if held.renewal != nil && held.renewal.payer == payer {
		held.renewal = &moneyRenewal{payer: payer, price: sold.price, days: sold.days}
	}
	if sold.price == 0 {
		held.end = laterTime(held.end, m.now.Add(length))
		return nil
	}
	term := &moneyTerm{
		holder: holder, of: held, payer: payer, price: sold.price, limits: sold.limits,
		start: held.end, end: held.end.Add(length), length: length, earlierStays: map[*moneyUser]moneyUse{},
	}
	term.noteReports()
	held.end = term.end
	held.terms = append(held.terms, term)
	m.terms = append(m.terms, term)
	return term
}

// canBuy says whether a purchase from the balance goes through. What a change of plan credits counts toward it.
func (m *moneyModel) canBuy(holder *moneyHolder, wanted *moneyPlan, buyer *moneyUser) bool {
	live, funds := m.live(holder), buyer.balance
	if live != nil && live.plan == wanted && wanted.price == 0 {
		return live.end.Before(m.now.Add(daysLong(wanted.days)))
	}
	for _, term := range m.openTerms(holder) {
		if live.plan != wanted && term.payer == buyer {
			funds += m.worth(term)
		}
	}
	return wanted.price == 0 || funds >= wanted.price
}

func (m *moneyModel) leave(from *moneyHolder, user *moneyUser) {
	at := slices.IndexFunc(from.members, func(member moneyMember) bool { return member.moneyUser == user })
	if at < 0 {
		return
	}
	if terms := m.openTerms(from); len(terms) > 0 {
		if use := m.useOf(terms[0], from.members[at]); use != (moneyUse{}) {
			terms[0].earlierStays[user] = use
			terms[0].reportsBefore[user] = len(user.reports)
		}
	}
	from.members = slices.Delete(from.members, at, at+1)
}

func (m *moneyModel) removeTeam(gone *moneyHolder) {
	m.endEarly(gone, creditPayers)
	gone.deleted = true
	m.teams = slices.DeleteFunc(m.teams, func(other *moneyHolder) bool { return other.deleted })
}

func (m *moneyModel) removeUser(gone *moneyUser) {
	for _, joined := range slices.Clone(m.teams) {
		if joined.owner() != gone {
			m.leave(joined, gone)
			continue
		}
		for _, term := range m.openTerms(joined) {
			term.endedWithPayer = term.payer == gone
		}
		m.removeTeam(joined)
	}
	m.endEarly(gone.own, creditNobody)
	gone.deleted = true
	m.users = slices.DeleteFunc(m.users, func(other *moneyUser) bool { return other.deleted })
}

func (m *moneyModel) removePlan(gone *moneyPlan) {
	for _, holder := range m.holders() {
		if live := m.live(holder); live != nil && live.plan == gone {
			m.endEarly(holder, creditPayers)
		}
	}
	gone.deleted = true
}
