package billing_test

import (
	"fmt"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/stile-console/stile/internal/fault"
	"github.com/stile-console/stile/internal/money"
	"github.com/stile-console/stile/models/access"
	"github.com/stile-console/stile/models/account"
	"github.com/stile-console/stile/models/audit"
	"github.com/stile-console/stile/models/billing"
	"github.com/stile-console/stile/models/db"
	"github.com/stile-console/stile/models/plan"
	"github.com/stile-console/stile/models/team"
)

func (s shop) code(batch billing.Batch) string {
	codes, err := s.Billing.CreateCodes(s.t.Context(), batch)
	require.NoError(s.t, err)
	return codes.Items[0].Text
}

func (s shop) redeem(code string, changePlan bool) error {
	_, err := s.Billing.Redeem(s.t.Context(), s.buyer, code, changePlan)
	return err
}

func TestOneCodeIsOneCredit(t *testing.T) {
	eachShop(t, func(t *testing.T, s shop) {
		code := s.code(billing.Batch{Dollars: 5 * money.Dollar})
		var rivals [8]account.User
		for i := range rivals {
			rivals[i] = s.AddUser(t, fmt.Sprint("rival", i))
		}
		assert.Equal(t, 1, race(func(i int) error {
			_, err := s.Billing.Redeem(t.Context(), rivals[i/2], " "+strings.ToLower(strings.ReplaceAll(code, "-", " "))+"\n", false)
			return err
		}))
		var total money.Micros
		require.NoError(t, s.DB.Read(t.Context()).Raw("SELECT SUM(amount) FROM balance_entries").Scan(&total).Error)
		assert.Equal(t, 5*money.Dollar, total)
		events, err := s.Audit.List(t.Context(), audit.Filter{Search: code}, db.Paging{})
		require.NoError(t, err)
		assert.Empty(t, events.Items, "a code is a secret")
	})
}

func TestCodesExpireAndGuessesAreThrottled(t *testing.T) {
	eachShop(t, func(t *testing.T, s shop) {
		brief, lasting := s.code(billing.Batch{Dollars: 1, ExpiresAt: new(s.Clock.Now().Add(time.Minute))}), s.code(billing.Batch{Dollars: 1})
		s.Clock.Advance(time.Minute)
		for range 10 {
			assert.True(t, fault.Is(s.redeem(brief, false), fault.CodeInvalid))
		}
		assert.True(t, fault.Is(s.redeem(lasting, false), fault.CodeRateLimited))
	})
}

func TestAChangeOfPlanDoesWhatItsQuoteSaid(t *testing.T) {
	eachShop(t, func(t *testing.T, s shop) {
		ctx, small, large := t.Context(), s.plan("small", 30*money.Dollar), s.plan("large", 60*money.Dollar)
		quoted := func(plan plan.Plan) (billing.Purchase, plan.Quote) {
			purchase := billing.Purchase{Buyer: s.buyer, PlanID: plan.ID}
			quote, err := s.Billing.Quote(ctx, purchase)
			require.NoError(t, err)
			purchase.Seen = quote.Fingerprint()
			return purchase, quote
		}
		purchase, _ := quoted(small)
		assert.True(t, fault.Is(s.Billing.BuyWithBalance(ctx, purchase), fault.CodePaymentRequired))
		assert.Empty(t, s.livePlan(), "nothing is half applied")

		require.NoError(t, s.redeem(s.code(billing.Batch{Dollars: 70 * money.Dollar}), false))
		assert.Equal(t, 1, race(func(int) error { return s.Billing.BuyWithBalance(ctx, purchase) }), "a double click buys once")
		s.Clock.Advance(10 * 24 * time.Hour)
		purchase, quote := quoted(large)
		assert.Equal(t, "$20.00", quote.Credits.Total().String())
		require.NoError(t, s.Billing.BuyWithBalance(ctx, purchase))
		assert.Equal(t, "large $0.00", s.livePlan()+" "+s.balance())

		code := s.code(billing.Batch{PlanID: &small.ID})
		assert.ErrorContains(t, s.redeem(code, false), "would end your large now and give $60.00 back")
		require.NoError(t, s.redeem(code, true))
		assert.Equal(t, "small $60.00", s.livePlan()+" "+s.balance())
	})
}

func TestOnlyWhatIsOnSaleCanBeBought(t *testing.T) {
	eachShop(t, func(t *testing.T, s shop) {
		ctx, forTeams, private, member := t.Context(), s.plan("teams", money.Dollar), s.plan("private", money.Dollar), s.AddUser(t, "heron")
		_, err := s.Plans.Update(ctx, forTeams.ID, plan.Input{SoldTo: new(plan.SoldToTeam)})
		require.NoError(t, err)
		_, err = s.Plans.Update(ctx, private.ID, plan.Input{IsPublic: new(false)})
		require.NoError(t, err)
		team, err := s.Teams.Create(ctx, team.Input{Name: new("Pond"), Slug: new("pond"), OwnerID: &s.buyer.ID})
		require.NoError(t, err)
		_, err = s.Teams.AddMember(ctx, team.ID, member.ID, "member")
		require.NoError(t, err)
		for _, purchase := range []billing.Purchase{
			{Buyer: s.buyer, PlanID: private.ID}, {Buyer: s.buyer, PlanID: forTeams.ID}, {Buyer: member, PlanID: forTeams.ID, TeamID: team.ID},
		} {
			assert.True(t, fault.Is(s.Billing.StartTrial(ctx, purchase), fault.CodeNotFound))
		}
		purchase := billing.Purchase{Buyer: s.buyer, PlanID: forTeams.ID, TeamID: team.ID}
		require.NoError(t, s.Billing.StartTrial(ctx, purchase))
		require.NoError(t, s.Billing.CancelSubscription(ctx, purchase))
		live, err := s.Plans.Live(ctx, access.OfTeam(team.ID))
		require.NoError(t, err)
		assert.True(t, live.Trial && live.CancelAtEnd)

		_, err = s.Billing.OrderTopUp(ctx, s.buyer, money.Dollar, billing.Checkout{MethodID: billing.TestMethodID})
		assert.ErrorContains(t, err, "not offered", "the test method needs test mode")
		manual := s.topUp(s.method(billing.Manual, "USD", money.Dollar, ""), money.Dollar)
		assert.Error(t, s.Billing.PayTest(ctx, s.buyer.ID, manual.ID))
	})
}
