package handlers_test

import (
	"fmt"
	"net/http"
	"time"

	"github.com/stile-console/stile/models/billing"
	"github.com/stile-console/stile/models/plan"
	"github.com/stile-console/stile/models/traffic"
)

// stepsOnNodes must change what no term is worth.
func (h *moneyHistory) stepsOnNodes() []moneyStep {
	return []moneyStep{
		{"change a node's percentage", 2, h.changePercent},
		{"replace a node", 1, h.replaceNode},
		{"reset a user's traffic", 2, h.resetTraffic},
	}
}

// counted gives what some true bytes count as.
func (h *moneyHistory) counted(user *moneyUser, nodeID, bytes int64) int64 {
	percent, changed := h.percents[nodeID]
	if !changed {
		percent = 100
	}
	if user.hundredths == nil {
		user.hundredths = map[int64]int64{}
	}
	hundredths := user.hundredths[nodeID] + bytes*percent
	user.hundredths[nodeID] = hundredths % 100
	return hundredths / 100
}

func (h *moneyHistory) changePercent() bool {
	nodeID := oneOf(h.random, h.nodeIDs)
	h.percents[nodeID] = oneOf(h.random, []int64{0, 33, 100, 150, 250})
	change := map[string]int64{"traffic_percent": h.percents[nodeID]}
	h.api(true, http.MethodPatch, fmt.Sprint("/nodes/", nodeID), change)
	return true
}

func (h *moneyHistory) replaceNode() bool {
	at := h.random.IntN(len(h.nodeIDs))
	h.api(true, http.MethodDelete, fmt.Sprint("/nodes/", h.nodeIDs[at]), nil)
	added, _ := h.s.AddNode(h.t, h.newName("node"))
	h.nodeIDs[at] = added.ID
	return true
}

func (h *moneyHistory) resetTraffic() bool {
	user := h.someConsumer(hasTrafficLimit)
	var input traffic.ResetInput
	if h.oneIn(2) {
		input.NodeID = new(oneOf(h.random, h.nodeIDs))
		delete(user.hundredths, *input.NodeID)
	} else {
		clear(user.hundredths)
	}
	h.api(true, http.MethodPost, fmt.Sprintf("/users/%d/traffic/reset", user.ID), input)
	return true
}

func (p *moneyPlan) givesTrafficByTerm() bool {
	return hasTrafficLimit(p.limits) && p.limits.TrafficCycle == plan.CycleTerm
}

func (p *moneyPlan) canRestart() bool { return p.price > 0 && p.givesTrafficByTerm() }

// mayHaveToWait reports a change to a free plan that goes by its traffic cycles, which this model does not follow.
func (h *moneyHistory) mayHaveToWait(wish moneyWish) bool {
	changes := h.hasPlan(wish.holder) && !h.holds(wish.holder, wish.plan)
	return changes && wish.plan.price == 0 && wish.plan.givesTrafficByTerm()
}

func (m *moneyModel) restarts(quote *moneyQuote) bool {
	return quote.restart && m.live(quote.holder) == quote.ends
}

// clearForRestart credits what a subscription has left, and readies it for a term that starts now.
func (m *moneyModel) clearForRestart(holder *moneyHolder) {
	m.endEarly(holder, creditPayers)
	held := holder.latest
	held.endedEarly = false
	held.codeUntil = time.Time{}
	held.end = m.now
	held.trial, held.missedRenewal = false, false
}

func (h *moneyHistory) restartTerm() bool {
	holder := someOf(h.random, h.holders(), func(holder *moneyHolder) bool {
		return h.hasPlan(holder) && holder.latest.plan.canRestart() && holder.latest.plan.isSoldTo(holder)
	})
	if holder == nil {
		return false
	}
	held := holder.latest
	wish := moneyWish{holder: holder, buyer: someOf(h.random, h.users, holder.letsBuy), plan: held.plan, restart: true}
	if h.oneIn(2) {
		quote := h.quote(holder, held.plan)
		quote.ends, quote.until, quote.restart = held, held.end, true
		order := &moneyOrder{
			buyer: wish.buyer, method: oneOf(h.random, h.methods), dollars: held.plan.price, quote: quote,
		}
		h.checkOut(true, wish, order.method.ID)
		h.payNowOrLater(order)
		return true
	}
	funds := wish.buyer.balance
	for _, term := range h.openTerms(holder) {
		if term.payer == wish.buyer {
			funds += h.worth(term)
		}
	}
	if !h.checkOut(funds >= held.plan.price, wish, billing.FromBalance) {
		return false
	}
	h.clearForRestart(holder)
	h.addTerm(holder, wish.buyer)
	wish.buyer.balance -= held.plan.price
	return true
}
