package handlers_test

import (
	"fmt"
	"net/http"
	"slices"

	"github.com/stile-console/stile/internal/money"
	"github.com/stile-console/stile/models/billing"
	"github.com/stile-console/stile/models/plan"
)

// stepsOfUsers are those that must never create money. Paying for an order is one of them.
func (h *moneyHistory) stepsOfUsers() []moneyStep {
	return []moneyStep{
		{"top up", 7, h.topUp},
		{"order a plan", 15, h.orderPlan},
		{"cancel an order", 1, h.cancelOrder},
		{"pay late", 4, h.payLate},
		{"pay again", 2, h.payAgain},
		{"buy from the balance", 8, h.buyFromBalance},
		{"start a new term now", 5, h.restartTerm},
		{"start a trial", 2, h.startTrial},
		{"redeem a code", 2, h.redeemCode},
		{"let a plan run out", 1, h.letRunOut},
		{"switch renewal", 7, h.switchRenewal},
		{"make a call", 7, h.makeCall},
		{"send traffic", 5, h.sendTraffic},
		{"join or leave a team", 4, h.joinOrLeave},
		{"use a team's plan and leave", 3, h.useUpAndLeave},
	}
}

// moneyWish is a buyer with a plan for themselves or their team.
type moneyWish struct {
	holder *moneyHolder
	buyer  *moneyUser
	plan   *moneyPlan
	// restart asks for a term that starts now.
	restart bool
}

func (w moneyWish) path() string { return fmt.Sprint("/subscription/plans/", w.plan.id) }

func (w moneyWish) team() string {
	if w.holder.IsTeam() {
		return fmt.Sprint(w.holder.SubjectID)
	}
	return ""
}

// someWish is often for the plan that is held, so that terms pile up. It has no plan if none is on sale.
func (h *moneyHistory) someWish(holder *moneyHolder) moneyWish {
	wish := moneyWish{holder: holder, buyer: someOf(h.random, h.users, holder.letsBuy)}
	onSale := slices.DeleteFunc(slices.Clone(h.plans), func(other *moneyPlan) bool { return !other.isSoldTo(holder) })
	wish.plan = mostly(h.random, onSale, func(offered *moneyPlan) bool { return offered.price > 0 })
	if live := h.live(holder); live != nil && live.plan.isSoldTo(holder) && h.oneIn(2) {
		wish.plan = live.plan
	}
	return wish
}

// checkOut opens the page of a plan, and sends its form. From the balance it clicks twice, which must buy once.
func (h *moneyHistory) checkOut(works bool, wish moneyWish, methodID int64) bool {
	start := "later"
	if wish.restart {
		start = "now"
	}
	page := h.s.As(wish.buyer.User).Get(wish.path() + "?start=" + start + "&team=" + wish.team()).Is(http.StatusOK)
	quote := page.Find("[name=quote]").AttrOr("value", "")
	form := []string{"team", wish.team(), "method", fmt.Sprint(methodID), "quote", quote, "start", start}
	h.post(works, wish.buyer, wish.path(), form...)
	if works && methodID == billing.FromBalance {
		h.post(false, wish.buyer, wish.path(), form...)
	}
	return works
}

func (h *moneyHistory) topUp() bool {
	order := &moneyOrder{buyer: oneOf(h.random, h.users), method: oneOf(h.random, h.methods), dollars: h.somePrice()}
	h.post(true, order.buyer, "/topup", "amount", order.dollars.Decimal(), "method", fmt.Sprint(order.method.ID))
	h.payNowOrLater(order)
	return true
}

func (h *moneyHistory) orderPlan() bool {
	wish := h.someWish(oneOf(h.random, h.holders()))
	if wish.plan == nil || wish.plan.price == 0 {
		return false
	}
	order := &moneyOrder{
		buyer: wish.buyer, method: oneOf(h.random, h.methods), dollars: wish.plan.price,
		quote: h.quote(wish.holder, wish.plan),
	}
	h.checkOut(true, wish, order.method.ID)
	h.payNowOrLater(order)
	return true
}

func (h *moneyHistory) payNowOrLater(order *moneyOrder) {
	h.addOrder(order)
	if h.random.IntN(5) < 3 {
		h.sendPayment(order)
	}
}

// addOrder gives the model's order the id and the number of the server's newest.
func (h *moneyHistory) addOrder(order *moneyOrder) {
	newest := h.s.Token().Get("/api/admin/orders?limit=1").Is(http.StatusOK).JSON("items.0")
	order.id, order.number = newest.Get("id").Int(), newest.Get("number").String()
	order.placed, order.status = h.now, billing.Pending
	h.orders = append(h.orders, order)
	h.note("\tthat is order %d, for %s", order.id, order.dollars)
}

func (h *moneyHistory) cancelOrder() bool {
	order := someOf(h.random, h.orders, func(order *moneyOrder) bool {
		return order.status == billing.Pending && !order.buyer.deleted
	})
	if order == nil {
		return false
	}
	order.status = billing.Cancelled
	return h.post(true, order.buyer, fmt.Sprintf("/pay/%d/cancel", order.id))
}

func (h *moneyHistory) buyFromBalance() bool {
	wish := h.someWish(oneOf(h.random, h.holders()))
	if wish.plan == nil || h.mayHaveToWait(wish) {
		return false
	}
	if !h.checkOut(h.canBuy(wish.holder, wish.plan, wish.buyer), wish, billing.FromBalance) {
		return false
	}
	wish.buyer.balance -= wish.plan.price
	h.sell(wish.holder, wish.plan, wish.buyer)
	return true
}

func (h *moneyHistory) startTrial() bool {
	holder := mostly(h.random, h.holders(), func(other *moneyHolder) bool { return !h.hasPlan(other) })
	wish := h.someWish(holder)
	if wish.plan == nil {
		return false
	}
	works := h.live(holder) == nil && !slices.Contains(holder.tried, wish.plan)
	if !h.post(works, wish.buyer, wish.path()+"/trial", "team", wish.team()) {
		return false
	}
	h.give(holder, wish.plan, new(h.now.Add(daysLong(moneyTrialDays))))
	holder.latest.trial = true
	holder.tried = append(holder.tried, wish.plan)
	return true
}

// moneyCode is for a plan, or else for dollars.
type moneyCode struct {
	text    string
	plan    *moneyPlan
	dollars money.Micros
}

func (h *moneyHistory) redeemCode() bool {
	if len(h.codes) == 0 {
		return false
	}
	user, code := oneOf(h.random, h.users), oneOf(h.random, h.codes)
	works := code.plan == nil || code.plan.status != plan.Inactive || h.holds(user.own, code.plan)
	if !h.post(works, user, "/topup/redeem", "code", code.text, "change_plan", "true") {
		return false
	}
	h.codes = slices.DeleteFunc(h.codes, func(other moneyCode) bool { return other == code })
	user.balance += code.dollars
	if code.plan != nil {
		h.give(user.own, code.plan, nil)
		user.own.latest.codeUntil = user.own.latest.end
	}
	return true
}

func (h *moneyHistory) letRunOut() bool {
	wish := h.someWish(mostly(h.random, h.holders(), h.hasPlan))
	live := h.live(wish.holder)
	if !h.post(live != nil, wish.buyer, "/subscription/cancel", "team", wish.team()) {
		return false
	}
	live.renewal = nil
	return true
}

func (h *moneyHistory) switchRenewal() bool {
	holder := mostly(h.random, h.holders(), h.hasPaidDays)
	if !h.hasPlan(holder) {
		return false
	}
	wish, live := h.someWish(holder), h.live(holder)
	if live.renewal != nil && h.oneIn(3) {
		live.renewal = nil
		return h.post(true, wish.buyer, "/subscription/auto-renew/stop", "team", wish.team())
	}
	wish.plan = live.plan
	if !h.post(live.plan.isSoldTo(holder), wish.buyer, wish.path()+"/auto-renew", "team", wish.team()) {
		return false
	}
	live.renewal = &moneyRenewal{payer: wish.buyer, price: live.plan.price, days: live.plan.days}
	live.missedRenewal = false
	return true
}
