package plan_test

import (
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/stile-console/stile/internal/fault"
	"github.com/stile-console/stile/internal/money"
	"github.com/stile-console/stile/models/access"
	"github.com/stile-console/stile/models/db"
	"github.com/stile-console/stile/models/modeltest"
	"github.com/stile-console/stile/models/node"
	"github.com/stile-console/stile/models/plan"
)

func TestASubjectHasOneLiveSubscription(t *testing.T) {
	modeltest.Each(t, func(t *testing.T, w *modeltest.World) {
		subject, pro := access.OfUser(w.AddUser(t, "otter").ID), w.AddPlan(t, "pro", modeltest.Spending(5))
		var started atomic.Int32
		var all sync.WaitGroup
		for range 6 {
			all.Go(func() {
				if _, err := w.Plans.Subscribe(t.Context(), plan.Assignment{Subject: subject, PlanID: pro.ID}); err == nil {
					started.Add(1)
				} else {
					assert.True(t, fault.Is(err, fault.CodeConflict), err)
				}
			})
		}
		all.Wait()
		require.EqualValues(t, 1, started.Load())

		second := *modeltest.Must(w.Plans.Live(t.Context(), subject))
		second.ID = 0
		require.True(t, db.IsDuplicate(w.DB.Write(t.Context(), func(tx *db.Tx) error { return tx.Create(&second).Error })), "the database holds it too")

		w.Clock.Advance(30 * day)
		w.Subscribe(t, subject, pro)
		history := modeltest.Must(w.Plans.Subscriptions(t.Context(), plan.SubscriptionFilter{Subject: subject}, db.Paging{})).Items
		require.Equal(t, []access.Status{access.Active, access.Expired}, []access.Status{history[0].Status, history[1].Status})
	})
}

func TestARenewalRunsFromTheLaterOfNowAndTheEndAndRevivesNothingRevoked(t *testing.T) {
	modeltest.Each(t, func(t *testing.T, w *modeltest.World) {
		ctx, start, user := t.Context(), w.DB.Now(), w.AddUser(t, "otter")
		tokyo, _ := w.AddNode(t, "Tokyo", node.VLESS)
		osaka, _ := w.AddNode(t, "Osaka", node.VLESS)
		subscription := w.Subscribe(t, access.OfUser(user.ID), w.AddPlan(t, "pro", modeltest.WithNodes(tokyo, osaka)))
		modeltest.Must(w.Access.Revoke(ctx, w.EntitlementsOf(t, subscription.Subject)[0].ID, nil))

		require.Equal(t, start.Add(60*day), modeltest.Must(w.Plans.Renew(ctx, subscription.ID, plan.Renewal{})).ExpiresAt)
		w.Clock.Advance(100 * day)
		require.NoError(t, w.TidyAccess(ctx))
		require.Equal(t, start.Add(130*day), modeltest.Must(w.Plans.Renew(ctx, subscription.ID, plan.Renewal{})).ExpiresAt)
		require.True(t, w.Has(t, user, access.OnNode(tokyo.ID, "")))
		require.False(t, w.Has(t, user, access.OnNode(osaka.ID, "")))

		modeltest.Must(db.Make(ctx, w.DB, func(tx *db.Tx) (plan.Subscription, error) { return w.Plans.CancelAtEnd(tx, subscription.Subject) }))
		require.True(t, w.Has(t, user, access.OnNode(tokyo.ID, "")), "a user's cancel lets the term run out")
		modeltest.RequireFault(t, fault.CodeConflict, modeltest.Failure(w.Plans.Cancel(ctx, subscription.ID, plan.Cancellation{Version: &subscription.Version})))
		modeltest.Must(w.Plans.Cancel(ctx, subscription.ID, plan.Cancellation{}))
		require.False(t, w.Has(t, user, access.OnNode(tokyo.ID, "")))
		modeltest.RequireFault(t, fault.CodeConflict, modeltest.Failure(w.Plans.Renew(ctx, subscription.ID, plan.Renewal{})))
	})
}

func TestATrialIsOncePerSubjectAndPlan(t *testing.T) {
	w, ctx := modeltest.New(t), t.Context()
	trial := plan.Assignment{Subject: access.OfUser(w.AddUser(t, "otter").ID), Trial: true, PlanID: w.AddPlan(t, "plain", plan.Input{}).ID}
	modeltest.RequireFault(t, fault.CodeInvalid, modeltest.Failure(w.Plans.Subscribe(ctx, trial)))
	trial.PlanID = w.AddPlan(t, "pro", plan.Input{TrialDays: new(3)}).ID
	require.True(t, modeltest.Must(w.Plans.Quote(ctx, trial.Subject, trial.PlanID)).CanTry)
	require.Equal(t, w.DB.Now().Add(3*day), modeltest.Must(w.Plans.Subscribe(ctx, trial)).ExpiresAt)
	w.Clock.Advance(4 * day)
	require.False(t, modeltest.Must(w.Plans.Quote(ctx, trial.Subject, trial.PlanID)).CanTry)
	modeltest.RequireFault(t, fault.CodeConflict, modeltest.Failure(w.Plans.Subscribe(ctx, trial)))
}

func TestChangingPlanCreditsTheUnusedPaidDays(t *testing.T) {
	modeltest.Each(t, func(t *testing.T, w *modeltest.World) {
		ctx, user := t.Context(), w.AddUser(t, "otter")
		small, large := w.AddPlan(t, "small", modeltest.Spending(5)), w.AddPlan(t, "large", modeltest.Spending(50))
		paid := plan.Assignment{Subject: access.OfUser(user.ID), PlanID: small.ID, Payment: plan.Payment{PayerID: user.ID, Amount: 30 * money.Dollar}}
		subscription := modeltest.Must(db.Make(ctx, w.DB, func(tx *db.Tx) (plan.Subscription, error) { return w.Plans.GiveIn(tx, paid) }))
		modeltest.Must(w.Plans.Renew(ctx, subscription.ID, plan.Renewal{}))
		w.Clock.Advance(10*day + time.Hour)

		require.Equal(t, 19*money.Dollar, modeltest.Must(w.Plans.Quote(ctx, paid.Subject, large.ID)).Credits.Total(), "a gift and a begun day are worth nothing")
		next := modeltest.Must(w.Plans.ChangePlan(ctx, subscription.ID, large.ID, nil))
		require.Equal(t, 19*money.Dollar, modeltest.Must(w.Ledger.Balance(ctx, user.ID)))
		require.Equal(t, w.DB.Now().Add(30*day), next.ExpiresAt)
		require.Equal(t, "large", modeltest.Must(w.Plans.Coverage(ctx, user.ID)).Plan.Name)
	})
}

func TestLimitsComeWholeFromOneSubscription(t *testing.T) {
	w, ctx := modeltest.New(t), t.Context()
	user := w.AddUser(t, "otter")
	limit := func(limits plan.Limits) plan.Input { return plan.Input{Limits: &limits} }
	governing := func() (names [3]string) {
		for service := range names {
			if term := modeltest.Must(w.Plans.OfUser(ctx, user.ID)).Governing(plan.Service(service), w.DB.Now()); term != nil {
				names[service] = term.Plan.Name
			}
		}
		return names
	}
	require.False(t, modeltest.Must(w.Plans.Coverage(ctx, user.ID)).EverHadPlan)
	w.Subscribe(t, access.OfTeam(w.AddTeam(t, "a", user).ID), w.AddPlan(t, "rich", limit(plan.Limits{Spend30d: new(90 * money.Dollar), TrafficBytes: 10})))
	w.Subscribe(t, access.OfTeam(w.AddTeam(t, "b", user).ID), w.AddPlan(t, "roomy", limit(plan.Limits{Spend30d: new(9 * money.Dollar), SpeedMbps: 5})))
	require.Equal(t, [3]string{"rich", "roomy", ""}, governing(), "the most generous team wins, and no traffic limit beats any")

	own := w.Subscribe(t, access.OfUser(user.ID), w.AddPlan(t, "own", limit(plan.Limits{TrafficBytes: 1, ForwardRules: 2})))
	require.Equal(t, [3]string{"rich", "own", "own"}, governing(), "the user's own wins wherever it has a say")

	w.Clock.Set(own.ExpiresAt)
	require.Equal(t, [3]string{}, governing())
	require.Nil(t, modeltest.Must(w.Plans.Coverage(ctx, user.ID)).Plan)
}

func TestATemplateReachesSubscribersOnlyWhenApplied(t *testing.T) {
	modeltest.Each(t, func(t *testing.T, w *modeltest.World) {
		ctx, user := t.Context(), w.AddUser(t, "otter")
		tokyo, _ := w.AddNode(t, "Tokyo", node.VLESS)
		osaka, _ := w.AddNode(t, "Osaka", node.VLESS)
		old, fresh := access.OnNode(tokyo.ID, ""), access.OnNode(osaka.ID, "")
		pro := w.AddPlan(t, "pro", modeltest.WithNodes(tokyo))
		subscription := w.Subscribe(t, access.OfUser(user.ID), pro)
		modeltest.Must(w.Plans.Update(ctx, pro.ID, modeltest.WithNodes(osaka)))

		preview := modeltest.Must(w.Plans.PreviewRollout(ctx, pro.ID))
		require.Equal(t, []plan.Shift{{Resource: fresh, Subscriptions: 1}}, preview.Added)
		require.Equal(t, []plan.Shift{{Resource: old, Subscriptions: 1}}, preview.Removed)
		modeltest.RequireFault(t, fault.CodeConflict, modeltest.Failure(w.Plans.ApplyToSubscribers(ctx, pro.ID, &pro.Version)))
		require.True(t, w.Has(t, user, old) && !w.Has(t, user, fresh))

		modeltest.Must(w.Plans.ApplyToSubscribers(ctx, pro.ID, nil))
		require.True(t, !w.Has(t, user, old) && w.Has(t, user, fresh))
		require.Equal(t, subscription.ExpiresAt, *w.EntitlementsOf(t, subscription.Subject)[0].ExpiresAt)
		require.Zero(t, modeltest.Must(w.Plans.PreviewRollout(ctx, pro.ID)).Subscriptions)
	})
}
