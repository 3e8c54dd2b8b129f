package handlers_test

import (
	"fmt"
	"net/http"
	"slices"

	"github.com/stretchr/testify/require"

	"github.com/stile-console/stile/internal/money"
	"github.com/stile-console/stile/models/billing"
	"github.com/stile-console/stile/models/billing/stripe"
)

func (h *moneyHistory) stepsOfGateways() []moneyStep {
	return []moneyStep{
		{"approve an order", 2, h.approveOrder},
		{"reject an order", 1, h.rejectOrder},
		{"settle a flag", 1, h.settleFlag},
		{"refund", 6, h.refund},
		{"open a dispute", 2, h.openDispute},
		{"close a dispute", 2, h.closeDispute},
	}
}

func (o *moneyOrder) path(action string) string { return fmt.Sprintf("/orders/%d/%s", o.id, action) }

func (o *moneyOrder) canBeApproved() bool {
	open := o.status == billing.Pending || o.status == billing.Expired
	return open || (o.status == billing.Cancelled && o.atGateway())
}

// sendPayment has the gateway report the order's payment, or root approve a manual one.
func (h *moneyHistory) sendPayment(order *moneyOrder) bool {
	if !order.atGateway() {
		return h.approve(order)
	}
	h.noticePayment(order, order.number)
	order.noticed = true
	if order.status != billing.Paid {
		h.pay(order)
	}
	return true
}

func (h *moneyHistory) approve(order *moneyOrder) bool {
	works := order.canBeApproved()
	h.api(works, http.MethodPost, order.path("approve"), nil)
	if works {
		h.pay(order)
	}
	return works
}

// payLate takes the order whose payment would end in the way that has been seen least.
func (h *moneyHistory) payLate() bool {
	unpaid := h.unpaidOrders()
	if len(unpaid) == 0 {
		return false
	}
	timesSeen := func(order *moneyOrder) int { return h.reached[moneyCase(h.flagOfPayment(order))] }
	rarest := slices.MinFunc(unpaid, func(a, b *moneyOrder) int { return timesSeen(a) - timesSeen(b) })
	return h.sendPayment(mostly(h.random, unpaid, func(order *moneyOrder) bool { return order == rarest }))
}

// payAgain reports a payment that is known already, or a second one for the same order.
func (h *moneyHistory) payAgain() bool {
	order := someOf(h.random, h.orders, func(order *moneyOrder) bool {
		return order.status == billing.Paid && !order.isSecond && order.atGateway()
	})
	if order == nil {
		return false
	}
	if !order.noticed || h.oneIn(3) {
		return h.sendPayment(order)
	}
	h.noticePayment(order, order.number+"-2")
	if order.second == nil {
		order.second = &moneyOrder{buyer: order.buyer, method: order.method, dollars: order.dollars, isSecond: true}
		h.addOrder(order.second)
		require.Equal(h.t, order.number+"-2", order.second.number)
		h.pay(order.second)
	}
	return true
}

func (h *moneyHistory) approveOrder() bool {
	order := mostly(h.random, h.orders, (*moneyOrder).canBeApproved)
	return order != nil && h.approve(order)
}

func (h *moneyHistory) rejectOrder() bool {
	order := someOf(h.random, h.orders, func(order *moneyOrder) bool { return order.status == billing.Pending })
	if order == nil {
		return false
	}
	order.status = billing.Rejected
	return h.post(true, h.root, "/admin"+order.path("reject"))
}

func (h *moneyHistory) settleFlag() bool {
	order := someOf(h.random, h.orders, func(order *moneyOrder) bool { return order.flag != billing.NoFlag })
	if order == nil {
		return false
	}
	credit := oneOf(h.random, []money.Micros{0, money.Dollar})
	works := credit == 0 || !order.buyer.deleted
	h.api(works, http.MethodPost, order.path("settle"), billing.Settlement{Credit: credit, Note: "Looked into"})
	if works {
		order.flag = billing.NoFlag
		order.credit(credit)
	}
	return works
}

// someReversal picks an order, mostly one whose term still holds money, and a whole number of its quarters.
func (h *moneyHistory) someReversal(fits func(*moneyOrder) bool) (*moneyOrder, money.Micros) {
	paid := slices.DeleteFunc(slices.Clone(h.orders), func(order *moneyOrder) bool {
		return order.status != billing.Paid || order.kept() == 0 || !fits(order)
	})
	interesting := oneOf(h.random, []func(*moneyTerm) bool{
		func(term *moneyTerm) bool { return h.timeLeft(term) > 0 },
		func(term *moneyTerm) bool { return h.timeLeft(term) > 0 && term != term.of.terms[len(term.of.terms)-1] },
		func(term *moneyTerm) bool { return term.credited > 0 },
	})
	order := mostly(h.random, paid, func(order *moneyOrder) bool {
		return order.term != nil && interesting(order.term)
	})
	if order == nil {
		return nil, 0
	}
	return order, min(order.kept(), order.dollars*oneOf(h.random, []money.Micros{1, 1, 2, 4})/4)
}

func (h *moneyHistory) refund() bool {
	order, dollars := h.someReversal(func(*moneyOrder) bool { return true })
	if order == nil {
		return false
	}
	order.refunded += dollars
	if order.method.Kind == stripe.Kind {
		h.noticeRefund(order)
		order.flag = billing.Refunded
	} else {
		h.api(true, http.MethodPost, order.path("refund"), billing.Refund{Amount: new(order.inCurrency(dollars))})
		if order.kept() == 0 {
			order.flag = billing.NoFlag
		}
	}
	h.takeBack(order, dollars)
	return true
}

func (h *moneyHistory) openDispute() bool {
	order, dollars := h.someReversal(func(order *moneyOrder) bool {
		return order.method.Kind == stripe.Kind && !order.wasDisputed
	})
	if order == nil {
		return false
	}
	order.wasDisputed, order.disputeIsOpen = true, true
	order.disputed, order.flag = dollars, billing.Disputed
	h.noticeDispute(order, "created", "needs_response")
	h.takeBack(order, dollars)
	return true
}

func (h *moneyHistory) closeDispute() bool {
	order := someOf(h.random, h.orders, func(order *moneyOrder) bool { return order.disputeIsOpen })
	if order == nil {
		return false
	}
	order.disputeIsOpen = false
	if h.oneIn(2) {
		h.noticeDispute(order, "closed", "lost")
		order.flag = billing.DisputeLost
	} else {
		h.noticeDispute(order, "closed", "won")
		order.winDispute()
	}
	h.reach(moneyCase(order.flag))
	return true
}
