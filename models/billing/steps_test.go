package billing_test

import (
	"fmt"
	"strings"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/stile-console/stile/internal/money"
	"github.com/stile-console/stile/models/access"
	"github.com/stile-console/stile/models/account"
	"github.com/stile-console/stile/models/billing"
	"github.com/stile-console/stile/models/ledger"
	"github.com/stile-console/stile/models/modeltest"
	"github.com/stile-console/stile/models/plan"
	"github.com/stile-console/stile/models/team"
)

const day = 24 * time.Hour

func allowing(dollars money.Micros) plan.Limits {
	return plan.Limits{Spend30d: new(dollars * money.Dollar)}
}

// offer puts a plan on sale, for some dollars.
func (s shop) offer(slug string, dollars money.Micros, days int, limits plan.Limits) plan.Plan {
	input := plan.Input{Price: new(dollars * money.Dollar), TermDays: &days, IsPublic: new(true), Limits: &limits}
	return s.AddPlan(s.t, slug, input)
}

// teamOffer puts a plan on sale to teams, at $30 for 30 days.
func (s shop) teamOffer(limits plan.Limits) plan.Plan {
	return s.edit(s.offer("shared", 30, 30, limits), plan.Input{SoldTo: new(plan.SoldToTeam)})
}

func (s shop) edit(one plan.Plan, input plan.Input) plan.Plan {
	return modeltest.Must(s.Plans.Update(s.t.Context(), one.ID, input))
}

func (s shop) holder() access.Subject { return access.OfUser(s.buyer.ID) }

func (s shop) wish(one plan.Plan) billing.Purchase {
	return billing.Purchase{Buyer: s.buyer, PlanID: one.ID}
}

// buy gives the buyer the price first, so the balance is only what came back.
func (s shop) buy(one plan.Plan) { s.buyFor(team.Team{}, s.buyer, one) }

func (s shop) buyFor(holder team.Team, buyer account.User, one plan.Plan) {
	if one.Price > 0 {
		s.Fund(s.t, buyer.ID, one.Price)
	}
	purchase := billing.Purchase{Buyer: buyer, PlanID: one.ID, TeamID: holder.ID}
	require.NoError(s.t, s.Billing.BuyWithBalance(s.t.Context(), purchase))
}

func (s shop) order(one plan.Plan, method billing.Method) billing.Order {
	return modeltest.Must(s.Billing.OrderPlan(s.t.Context(), s.wish(one), billing.Checkout{MethodID: method.ID}))
}

func (s shop) approve(order billing.Order) billing.Order {
	return modeltest.Must(s.Billing.Approve(s.t.Context(), order.ID))
}

// spend makes a call of some dollars, which a plan pays for.
func (s shop) spend(user account.User, dollars money.Micros) {
	if dollars == 0 {
		return
	}
	cost := int64(dollars * money.Dollar)
	held := modeltest.Must(s.Ledger.Hold(s.t.Context(), modeltest.CallFor(user.ID, cost)))
	require.Equal(s.t, ledger.PaidByPlan, held.Payer)
	require.NoError(s.t, s.Ledger.Settle(held, modeltest.Charged(cost)))
}

func (s shop) live() *plan.Subscription {
	return modeltest.Must(s.Plans.Live(s.t.Context(), s.holder()))
}

func (s shop) setEnd(in time.Duration) {
	modeltest.Must(s.Plans.Edit(s.t.Context(), s.live().ID, plan.Edit{ExpiresAt: new(s.Clock.Now().Add(in))}))
}

// holding names the buyer's plan, with the days that are left of it.
func (s shop) holding() string {
	live := s.live()
	if live == nil {
		return "nothing"
	}
	return fmt.Sprintf("%s for %g days", live.PlanName, live.ExpiresAt.Sub(s.Clock.Now()).Hours()/24)
}

func (s shop) unused(subject access.Subject) string {
	return modeltest.Must(s.Plans.Unused(s.t.Context(), subject)).String()
}

func (s shop) history(order billing.Order) billing.History {
	return modeltest.Must(s.Billing.History(s.t.Context(), order.ID))
}

// steps lists what happened to an order's money.
func (s shop) steps(order billing.Order) string {
	var steps []string
	for _, step := range s.history(order).Steps {
		if step.Kind != billing.StepFlagged {
			steps = append(steps, fmt.Sprint(step.Kind, " ", step.Dollars))
		}
	}
	return strings.Join(steps, ", ")
}
