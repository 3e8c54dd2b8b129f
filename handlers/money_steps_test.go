package handlers_test

import (
	"encoding/json"
	"fmt"
	"math/rand/v2"
	"net/http"
	"slices"

	"github.com/stretchr/testify/require"

	"github.com/stile-console/stile/handlers/handlertest"
	"github.com/stile-console/stile/internal/money"
	"github.com/stile-console/stile/models/billing"
)

func (h *moneyHistory) note(format string, values ...any) {
	h.log = append(h.log, fmt.Sprintf(format, values...))
}

func (h *moneyHistory) oneIn(n int) bool { return h.random.IntN(n) == 0 }

func (h *moneyHistory) somePrice() money.Micros {
	return oneOf(h.random, []money.Micros{5, 11, 20, 37}) * money.Dollar
}

// someOf picks one of the items that fit, or gives nil.
func someOf[T any](random *rand.Rand, items []*T, fits func(*T) bool) *T {
	fitting := slices.DeleteFunc(slices.Clone(items), func(item *T) bool { return !fits(item) })
	if len(fitting) == 0 {
		return nil
	}
	return oneOf(random, fitting)
}

// mostly picks an item that fits, where chance alone seldom would, and now and then any item.
func mostly[T any](random *rand.Rand, items []*T, fits func(*T) bool) *T {
	if fitting := someOf(random, items, fits); fitting != nil && random.IntN(5) > 0 {
		return fitting
	}
	return someOf(random, items, func(*T) bool { return true })
}

func (h *moneyHistory) hasPlan(holder *moneyHolder) bool { return h.live(holder) != nil }

func (h *moneyHistory) holds(holder *moneyHolder, held *moneyPlan) bool {
	return h.hasPlan(holder) && holder.latest.plan == held
}

func (h *moneyHistory) hasPaidDays(holder *moneyHolder) bool { return len(h.openTerms(holder)) > 0 }

func (h *moneyHistory) unpaidOrders() []*moneyOrder {
	return slices.DeleteFunc(slices.Clone(h.orders), func(order *moneyOrder) bool {
		return order.status == billing.Paid || (!order.atGateway() && !order.canBeApproved())
	})
}

// post sends a form from a fresh session, and requires that it works exactly when the model says so.
func (h *moneyHistory) post(works bool, user *moneyUser, path string, form ...string) bool {
	h.note("\t%s posts %s %q", user.Username, path, form)
	h.requireOutcome(works, h.s.As(user.User).HX().Post(path, form...))
	return works
}

// api calls the admin API, and requires that it works exactly when the model says so.
func (h *moneyHistory) api(works bool, method, path string, body any) *handlertest.Reply {
	encoded, err := json.Marshal(body)
	require.NoError(h.t, err)
	h.note("\t%s %s %s", method, path, encoded)
	reply := h.s.Token().JSON(method, "/api/admin"+path, body)
	h.requireOutcome(works, reply)
	return reply
}

func (h *moneyHistory) requireOutcome(works bool, reply *handlertest.Reply) {
	require.Less(h.t, reply.Status, http.StatusInternalServerError, reply.Body)
	require.Equal(h.t, works, reply.Status < http.StatusBadRequest, "answered %d: %s", reply.Status, reply.Body)
	if !works {
		h.note("\trefused")
	}
}
