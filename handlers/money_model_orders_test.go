package handlers_test

import (
	"time"

	"github.com/stile-console/stile/internal/money"
	"github.com/stile-console/stile/models/billing"
)

type moneyOrder struct {
	id      int64
	number  string
	method  billing.Method
	buyer   *moneyUser
	dollars money.Micros
	placed  time.Time
	status  billing.Status
	flag    billing.Flag
	// quote is nil for a top-up.
	quote *moneyQuote
	// noticed says that the gateway has reported the payment, and second is the order of another one.
	noticed  bool
	second   *moneyOrder
	isSecond bool

	// term is nil unless the money bought one.
	term *moneyTerm

	refunded, disputed money.Micros
	wasDisputed        bool
	disputeIsOpen      bool
	// taken is what refunds and the dispute have found, and onBalance what the order has left on the balance.
	taken, onBalance money.Micros
}

type moneyQuote struct {
	holder *moneyHolder
	plan   *moneyPlan
	days   int
	// ends is the subscription that the buyer agreed to end, as it ran until then.
	ends  *moneySubscription
	until time.Time
	// restart says that the term is to start now, in the subscription that it ends.
	restart bool
}

func (o *moneyOrder) atGateway() bool { return o.method.Kind != billing.Manual }

func (o *moneyOrder) kept() money.Micros { return o.dollars - o.refunded - o.disputed }

// inCurrency is exact for the prices and rates of a history, down to a quarter of an order.
func (o *moneyOrder) inCurrency(dollars money.Micros) money.Micros {
	return dollars * o.method.Rate / money.Dollar
}

func (m *moneyModel) quote(holder *moneyHolder, wanted *moneyPlan) *moneyQuote {
	quote := &moneyQuote{holder: holder, plan: wanted, days: wanted.days}
	if live := m.live(holder); live != nil && live.plan != wanted {
		quote.ends, quote.until = live, live.end
	}
	return quote
}

func (m *moneyModel) flagOfPayment(order *moneyOrder) billing.Flag {
	quote := order.quote
	switch {
	case order.buyer.deleted:
		return billing.UserDeleted
	case order.isSecond:
		return billing.PaidTwice
	case order.status == billing.Cancelled || order.status == billing.Rejected:
		return billing.PaidAfterClose
	case quote == nil:
		return billing.NoFlag
	case !quote.plan.isSoldTo(quote.holder) || !quote.holder.letsBuy(order.buyer):
		return billing.PlanUnavailable
	}
	if m.restarts(quote) && (!quote.plan.canRestart() || !quote.ends.end.Equal(quote.until)) {
		return billing.QuoteChanged
	}
	today := m.quote(quote.holder, quote.plan)
	endsMore := today.ends != nil && (today.ends != quote.ends || today.until.After(quote.until))
	if endsMore || today.days != quote.days || quote.plan.price != order.dollars {
		return billing.QuoteChanged
	}
	return billing.NoFlag
}

func (m *moneyModel) pay(order *moneyOrder) {
	if order.status == billing.Expired {
		m.reach(casePaidAfterExpiry)
	}
	order.flag = m.flagOfPayment(order)
	order.status = billing.Paid
	m.reach(moneyCase(order.flag))
	if order.quote != nil && order.flag == billing.NoFlag && m.restarts(order.quote) {
		m.clearForRestart(order.quote.holder)
		order.term = m.addTerm(order.quote.holder, order.buyer)
		m.reach(caseRestartOrderPaid)
	} else if order.quote != nil && order.flag == billing.NoFlag {
		order.term = m.sell(order.quote.holder, order.quote.plan, order.buyer)
	} else if !order.buyer.deleted {
		order.credit(order.dollars)
	}
}

// credit changes the buyer's balance for the order's sake.
func (o *moneyOrder) credit(dollars money.Micros) {
	o.onBalance += dollars
	o.buyer.balance += dollars
}

// takeBack follows a refund or a dispute to where the money had gone: first the days, and then the balance.
func (m *moneyModel) takeBack(order *moneyOrder, dollars money.Micros) {
	term, onBalance := order.term, order.onBalance
	if term != nil && m.timeLeft(term) > 0 {
		inDays := m.removeDays(term, dollars)
		order.taken += inDays
		dollars -= inDays
		m.reach(caseRefundTookDays)
	}
	if order.buyer.deleted {
		return
	}
	if term != nil && term.credited > 0 {
		onBalance += term.credited
		m.reach(caseRefundTookCredit)
	}
	fromBalance := min(dollars, onBalance)
	order.taken += fromBalance
	order.credit(-fromBalance)
}

// winDispute gives back what was taken, less what the order's refunds still claim.
func (o *moneyOrder) winDispute() {
	o.disputed, o.flag = 0, billing.DisputeWon
	owed := max(0, o.taken-o.refunded)
	o.taken -= owed
	o.credit(owed)
}

func (m *moneyModel) expireOrders() {
	for _, order := range m.orders {
		if order.status == billing.Pending && order.atGateway() && m.now.Sub(order.placed) > 4*oneDay {
			order.status = billing.Expired
		}
	}
}
