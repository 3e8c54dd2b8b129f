package relay_test

import (
	"fmt"
	"net/http"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/stile-console/stile/internal/check"
	"github.com/stile-console/stile/internal/money"
	"github.com/stile-console/stile/models/billing"
	"github.com/stile-console/stile/models/channel"
	"github.com/stile-console/stile/models/ledger"
	"github.com/stile-console/stile/models/modeltest"
	"github.com/stile-console/stile/models/plan"
)

func (r *rig) coverOnly(models []string, callsPerMinute int) {
	r.Cover(r.t, r.key.UserID, plan.Limits{Spend30d: new(money.Dollar), Models: models, CallsPerMinute: callsPerMinute})
}

func TestAPlanPaysOnlyForItsModels(t *testing.T) {
	r, _ := newExtrasRig(t)
	r.coverOnly([]string{"m", "che*"}, 0)
	for body, payer := range map[string]ledger.Payer{
		`{"model":"m"}`:                    ledger.PaidByPlan,
		`{"model":"cheap"}`:                ledger.PaidByPlan,
		`{"model":"m","models":["cheap"]}`: ledger.PaidByPlan,
		`{"model":"dear"}`:                 ledger.PaidByBalance,
		`{"model":"alias"}`:                ledger.PaidByBalance,
	} {
		r.post(chatPath, body).Is(200)
		require.Equal(t, payer, r.events()[0].Payer, body)
	}
	page := r.owner().Get("/models")
	require.Equal(t, "Plan", page.Text("tr:contains(cheap) [data-payer]"))
	require.Equal(t, "Balance", page.Text("tr:contains(dear) [data-payer]"))
	require.Contains(t, r.owner().Get("/usage").Body, "It pays only for m, che*.")
	require.Equal(t, `["m","che*"]`, r.client.Get("/api/usage/windows").JSON("subscription.models").Raw)

	r.setBalance(0)
	requireShape(t, chatPath, r.post(chatPath, `{"model":"dear"}`).Is(402), `Your plan does not pay for "dear"`)
	r.RequireSoundBooks(t)
}

func TestAFallbackOutsideThePlanSendsTheCallToTheBalance(t *testing.T) {
	r, _ := newExtrasRig(t)
	r.coverOnly([]string{"m"}, 0)
	r.post(chatPath, `{"model":"m","models":["cheap"]}`).Is(200)
	require.Equal(t, ledger.PaidByBalance, r.only().Payer)
}

func TestAPlansRateSlidesAndLeavesOtherModelsAlone(t *testing.T) {
	r, u := newExtrasRig(t)
	r.coverOnly([]string{"m"}, 2)
	r.post(chatPath, plain).Is(200)
	r.Clock.Advance(20 * time.Second)
	r.post(chatPath, `{"model":"cheap"}`).Is(200)
	r.post(chatPath, plain).Is(200)
	refused := r.post(chatPath, plain).Is(http.StatusTooManyRequests)
	requireShape(t, chatPath, refused, "Your plan allows 2 calls a minute")
	require.Equal(t, "40", refused.Header.Get("Retry-After"))
	r.post(chatPath, `{"model":"cheap"}`).Is(200)
	require.Equal(t, 4, u.calls())

	r.Clock.Advance(40 * time.Second)
	r.post(chatPath, plain).Is(200)
	r.post(chatPath, plain).Is(http.StatusTooManyRequests)
}

func TestAPlansRateHoldsAcrossReplicas(t *testing.T) {
	eachRig(t, func(t *testing.T, r *rig) {
		r.serve(chatPath, replies(200, chatReply))
		r.coverOnly(nil, 5)
		replicas := []*rig{r, r.replica()}
		var admitted atomic.Int64
		var group sync.WaitGroup
		for i := range 30 {
			group.Go(func() {
				if replicas[i%2].post(chatPath, plain).Status == 200 {
					admitted.Add(1)
				}
			})
		}
		group.Wait()
		require.EqualValues(t, 5, admitted.Load())
	})
}

func TestPlanLimitsOnCallsAreChecked(t *testing.T) {
	r := newRig(t)
	create := func(limits string) string {
		body := `{"name":"P","slug":"p","plan_type":"relay","limits":{` + limits + `}}`
		reply := r.Token().JSON(http.MethodPost, "/api/admin/plans", body)
		return reply.JSON("error.details.field").Str + reply.JSON("limits.models").Raw
	}
	const window = `"spend_5h_usd_micros":1,`
	require.Equal(t, "limits.models", create(`"models":["m"]`))
	require.Equal(t, "limits.calls_per_minute", create(`"calls_per_minute":5`))
	require.Equal(t, "limits.calls_per_minute", create(window+`"calls_per_minute":-1`))
	require.Equal(t, `["a*","b"]`, create(window+`"models":[" a* ","","b","b"]`))
}

func TestAPlanShowsWhatItTookInAgainstWhatItsCallsCost(t *testing.T) {
	eachRig(t, func(t *testing.T, r *rig) {
		u := r.serve(chatPath, replies(200, `{"usage":{`+chatCounts+`}}`))
		r.edit(u, channel.Input{
			Models: &[]string{"m", "other"}, CostPercent: check.Given(new(int64(80))), CostBasis: new(channel.OfPrice),
		})
		r.price("other", money.Dollar, money.Dollar)
		sold := r.AddPlan(t, "sold", plan.Input{
			Price: new(20 * money.Dollar), IsPublic: new(true), TermDays: new(60),
			Limits: &plan.Limits{Spend30d: new(50 * money.Dollar), Models: []string{"m"}},
		})
		buyer := modeltest.Must(r.Accounts.Get(t.Context(), r.key.UserID))
		purchase := billing.Purchase{Buyer: buyer, PlanID: sold.ID}
		require.NoError(t, r.Billing.BuyWithBalance(t.Context(), purchase))
		r.post(chatPath, plain).Is(200)
		r.post(chatPath, plain).Is(200)
		r.post(chatPath, `{"model":"other"}`).Is(200)

		const figures = "items.#.[period,income_usd_micros,calls,usd_micros,cost_usd_micros]"
		path := fmt.Sprint("/admin/plans/", sold.ID)
		earnings := func() string { return r.Token().Get("/api" + path + "/earnings").Is(200).JSON(figures).Raw }
		require.Equal(t, `[["counted",20000000,2,9000,7200]]`, earnings())
		require.Contains(t, r.Root().Get(path).Words("#earnings"), "Took in $20.00 Its calls cost $0.0072 Margin $19.99")

		r.Clock.Advance(40 * 24 * time.Hour)
		r.edit(u, channel.Input{CostPercent: check.Given[int64](nil)})
		r.post(chatPath, plain).Is(200)
		r.Clock.Advance(r.Clock.Now().Truncate(24 * time.Hour).Add(24 * time.Hour).Sub(r.Clock.Now()))
		// At midnight the last 30 days are 29 of the term's 60.
		require.Equal(t, `[["last_30_days",9666666,1,4500,null],["counted",20000000,3,13500,null]]`, earnings())
		require.NoError(t, r.Accounts.Delete(t.Context(), buyer.ID))
		require.Contains(t, earnings(), `["counted",20000000,3,13500,null]`, "a deleted buyer's money stays")
		r.RequireSoundBooks(t)
	})
}
