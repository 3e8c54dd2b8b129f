package billing_test

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/stile-console/stile/internal/fault"
	"github.com/stile-console/stile/internal/money"
	"github.com/stile-console/stile/models/access"
	"github.com/stile-console/stile/models/billing"
	"github.com/stile-console/stile/models/db"
	"github.com/stile-console/stile/models/modeltest"
	"github.com/stile-console/stile/models/plan"
)

func (s shop) codes(filter billing.CodeFilter) []billing.OpenCode {
	return modeltest.Must(s.Billing.Codes(s.t.Context(), filter, db.Paging{})).Items
}

func TestARightCodeIsNeverCountedAsAGuess(t *testing.T) {
	eachShop(t, func(t *testing.T, s shop) {
		s.buy(s.offer("month", 10, 30, plan.Limits{}))
		year := s.offer("year", 100, 365, plan.Limits{})
		code := s.code(billing.Batch{PlanID: &year.ID})
		for range 12 {
			require.ErrorContains(t, s.redeem(code, false), "would end your month")
		}
		s.edit(year, plan.Input{Status: new(plan.Inactive)})
		for range 12 {
			require.ErrorContains(t, s.redeem(code, true), "inactive")
		}
		assert.Equal(t, "month for 30 days", s.holding())
		s.edit(year, plan.Input{Status: new(plan.Active)})
		require.NoError(t, s.redeem(code, true))
		assert.Equal(t, "year for 365 days", s.holding())
	})
}

func TestOfCodesForDifferentPlansAtOnceAllButOneAsk(t *testing.T) {
	eachShop(t, func(t *testing.T, s shop) {
		var codes [modeltest.Racers]string
		for i := range codes {
			codes[i] = s.code(billing.Batch{PlanID: new(s.offer(string(rune('a'+i)), 10, 30, plan.Limits{}).ID)})
		}
		assert.Equal(t, 1, modeltest.Race(t, s.World, func(racer int) error { return s.redeem(codes[racer], false) }))
		assert.Len(t, s.codes(billing.CodeFilter{State: billing.CodeRedeemed}), 1)
	})
}

func TestACodeAsksBeforeItLeavesLessThanATeamsPlan(t *testing.T) {
	eachShop(t, func(t *testing.T, s shop) {
		s.Subscribe(t, access.OfTeam(s.AddTeam(t, "pond", s.buyer).ID), s.teamOffer(allowing(500)))
		code := s.code(billing.Batch{PlanID: new(s.offer("small", 10, 30, allowing(10)).ID)})
		require.ErrorContains(t, s.redeem(code, false), "your team's shared, which allows more")
		require.NoError(t, s.redeem(code, true))
	})
}

func TestAGiftOfAnotherPlanDoesNotEndALongerOneFromACode(t *testing.T) {
	eachShop(t, func(t *testing.T, s shop) {
		year, week := s.offer("year", 100, 365, plan.Limits{}), s.offer("week", 1, 7, plan.Limits{})
		s.buy(year)
		require.NoError(t, s.redeem(s.code(billing.Batch{PlanID: &year.ID}), false))
		give := func() error {
			return s.Plans.GiveToAll(t.Context(), []access.Subject{s.holder()}, plan.Assignment{PlanID: week.ID})
		}
		require.ErrorContains(t, give(), "otter has year for longer")
		assert.Equal(t, "year for 730 days $0.00", s.holding()+" "+s.balance())
		s.buy(year)
		s.Clock.Advance(730 * day)
		require.NoError(t, give(), "what is left was paid for, and is credited")
	})
}

func TestAPlanWithCodesIsArchived(t *testing.T) {
	eachShop(t, func(t *testing.T, s shop) {
		ctx, month := t.Context(), s.offer("month", 10, 30, plan.Limits{})
		redeemed, sold := s.code(billing.Batch{PlanID: &month.ID}), s.code(billing.Batch{PlanID: &month.ID})
		require.NoError(t, s.redeem(redeemed, false))
		assert.True(t, modeltest.Must(s.Plans.Delete(ctx, month.ID)))
		assert.Equal(t, "month for 30 days", s.holding())
		assert.Len(t, s.codes(billing.CodeFilter{}), 2)

		heron := s.AddUser(t, "heron")
		modeltest.RequireFault(t, fault.CodeNotFound, s.Billing.BuyWithBalance(ctx, s.wish(month)))
		_, err := s.Billing.CreateCodes(ctx, billing.Batch{PlanID: &month.ID})
		modeltest.RequireFault(t, fault.CodeConflict, err)
		_, err = s.Plans.Subscribe(ctx, plan.Assignment{Subject: access.OfUser(heron.ID), PlanID: month.ID})
		modeltest.RequireFault(t, fault.CodeConflict, err)
		modeltest.Must(s.Billing.Redeem(ctx, heron, sold, false))

		listed := func(filter plan.Filter) []plan.Plan {
			return modeltest.Must(s.Plans.List(ctx, filter, db.Paging{})).Items
		}
		assert.Empty(t, listed(plan.Filter{}))
		s.offer("month", 12, 30, plan.Limits{})
		assert.Contains(t, listed(plan.Filter{Status: plan.Archived})[0].Slug, "month.archived-")
	})
}

func TestARedeemedCodeIsArchivedAndStaysUsed(t *testing.T) {
	eachShop(t, func(t *testing.T, s shop) {
		code := s.code(billing.Batch{Dollars: money.Dollar})
		require.NoError(t, s.redeem(code, false))
		require.NoError(t, s.Billing.DeleteCode(t.Context(), s.codes(billing.CodeFilter{})[0].ID))
		assert.Empty(t, s.codes(billing.CodeFilter{}))
		assert.Equal(t, "otter", s.codes(billing.CodeFilter{State: billing.CodeArchived})[0].RedeemedBy)
		modeltest.RequireFault(t, fault.CodeInvalid, s.redeem(code, false))
	})
}
