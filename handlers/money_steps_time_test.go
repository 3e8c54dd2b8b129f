package handlers_test

import (
	"fmt"
	"net/http"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/stile-console/stile/internal/money"
	"github.com/stile-console/stile/models/plan"
)

func (h *moneyHistory) setClock(now time.Time) {
	h.now = now
	h.s.Clock.Set(now)
}

func (h *moneyHistory) letTimePass() bool {
	hours := oneOf(h.random, []int{1, 5, 12, 24, 24, 48, 96})
	h.setClock(h.now.Add(time.Duration(hours) * time.Hour))
	h.runJobs()
	return true
}

// goToAnEnd lands on the very instant at which a subscription ends, or at which it is renewed.
func (h *moneyHistory) goToAnEnd() bool {
	holder := mostly(h.random, h.holders(), func(holder *moneyHolder) bool {
		return h.hasPlan(holder) && holder.latest.renewal != nil
	})
	if !h.hasPlan(holder) {
		return false
	}
	ahead := oneOf(h.random, []time.Duration{0, oneDay / 2, oneDay})
	h.setClock(laterTime(h.now, h.live(holder).end.Add(-ahead)))
	h.runJobs()
	return true
}

// waitForRenewal goes to a renewal that its payer can afford, and sometimes makes the plan dearer first.
func (h *moneyHistory) waitForRenewal() bool {
	holder := someOf(h.random, h.holders(), func(holder *moneyHolder) bool {
		held := h.live(holder)
		return held != nil && held.renewal != nil && held.plan.price > 0 && held.renewal.isPossible(holder, held.plan)
	})
	if holder == nil {
		return false
	}
	if renewed := holder.latest.plan; h.oneIn(2) {
		renewed.price += money.Dollar
		h.api(true, http.MethodPatch, fmt.Sprint("/plans/", renewed.id), plan.Input{Price: &renewed.price})
	}
	h.setClock(laterTime(h.now, holder.latest.end.Add(-oneDay/2)))
	h.runJobs()
	return true
}

// runJobs leaves some out, as if no server had run for a while.
func (h *moneyHistory) runJobs() {
	if h.oneIn(3) {
		h.note("\taccess is tidied")
		require.NoError(h.t, h.s.TidyAccess(h.t.Context()))
	}
	if !h.oneIn(4) {
		h.note("\trenewals run")
		require.NoError(h.t, h.s.Billing.RenewDue(h.t.Context()))
		h.renewAllDue()
	}
	if !h.oneIn(4) {
		h.note("\torders expire")
		require.NoError(h.t, h.s.Billing.ExpireOrders(h.t.Context()))
		h.expireOrders()
	}
}
