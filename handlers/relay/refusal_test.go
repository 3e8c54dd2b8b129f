package relay_test

import (
	"fmt"
	"net/http"
	"net/url"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/stile-console/stile/handlers/handlertest"
	"github.com/stile-console/stile/internal/check"
	"github.com/stile-console/stile/models/account"
	"github.com/stile-console/stile/models/apikey"
	"github.com/stile-console/stile/models/channel"
	"github.com/stile-console/stile/models/ledger"
	"github.com/stile-console/stile/models/modeltest"
	"github.com/stile-console/stile/models/site"
)

func (r *rig) canCall(model string) *handlertest.Reply {
	path := fmt.Sprintf("/api/admin/users/%d/can-call?model=%s&token_id=%d", r.key.UserID, url.QueryEscape(model), r.key.ID)
	return r.Token().Get(path).Is(200)
}

func (r *rig) owner() *handlertest.Client {
	return r.As(modeltest.Must(r.Accounts.Get(r.t.Context(), r.key.UserID)))
}

func TestEachRefusalIsCountedAndForetoldByCanCall(t *testing.T) {
	for _, row := range []struct {
		reason       ledger.Reason
		check, model string
		arrange      func(r *rig, u *upstream)
	}{
		{ledger.ReasonBalance, "money", "m", func(r *rig, _ *upstream) { r.setBalance(0) }},
		{ledger.ReasonKeyCap, "money", "m", func(r *rig, _ *upstream) { limits["spend cap"](r, 1) }},
		{ledger.ReasonWindow, "money", "m", func(r *rig, _ *upstream) {
			limits["plan"](r, 60)
			r.post(chatPath, plain).Is(200)
		}},
		{ledger.ReasonRunningCalls, "money", "m", func(r *rig, _ *upstream) {
			require.NoError(r.t, r.Site.Save(r.t.Context(), site.Settings{MaxConcurrentCalls: 1}))
			held := modeltest.Must(r.Ledger.Hold(r.t.Context(), modeltest.CallFor(r.key.UserID, 1)))
			r.t.Cleanup(func() { require.NoError(r.t, r.Ledger.Settle(held, ledger.Outcome{})) })
		}},
		{ledger.ReasonPlanModels, "money", "m", func(r *rig, _ *upstream) {
			r.setBalance(0)
			r.coverOnly([]string{"other"}, 0)
		}},
		{ledger.ReasonRate, "money", "m", func(r *rig, _ *upstream) {
			r.coverOnly(nil, 1)
			r.post(chatPath, plain).Is(200)
		}},
		{ledger.ReasonKeyModels, "key_models", "m", func(r *rig, _ *upstream) { r.restrict(apikey.Input{Models: &[]string{"other"}}) }},
		{ledger.ReasonUnpriced, "price", "unpriced", func(*rig, *upstream) {}},
		{ledger.ReasonUnknownModel, "model", "<i>none</i>", func(*rig, *upstream) {}},
		{ledger.ReasonNoChannel, "model", "m", func(r *rig, u *upstream) { r.edit(u, channel.Input{Status: new(channel.Disabled)}) }},
		{ledger.ReasonRate, "channel", "m", func(r *rig, u *upstream) {
			r.edit(u, channel.Input{RPM: new(1)})
			r.post(chatPath, plain).Is(200)
		}},
	} {
		t.Run(string(row.reason), func(t *testing.T) {
			r := newRig(t)
			row.arrange(r, r.serve(chatPath, replies(200, chatReply)))
			verdict := r.canCall(row.model)
			require.False(t, verdict.JSON("allowed").Bool())
			require.JSONEq(t, `["`+row.check+`"]`, verdict.JSON("checks.#(ok==false)#.name").Raw)

			for range 3 {
				refusal := r.post(chatPath, `{"model":"`+row.model+`"}`)
				require.NotEqual(t, 200, refusal.Status)
			}
			want := fmt.Sprintf(`{"items":[{"time":%q,"model":%q,"reason":%q,"count":3}]}`, r.Clock.Now().Format(time.RFC3339Nano), row.model, row.reason)
			require.JSONEq(t, want, r.client.Get("/api/usage/refusals").Is(200).Body)
			for _, page := range []*handlertest.Reply{
				r.owner().Get("/usage"), r.owner().Get("/usage/refusals"), r.Root().Get(fmt.Sprintf("/admin/users/%d/usage", r.key.UserID)),
			} {
				require.Regexp(t, `^[A-Z].+\. ?`+row.model+` ?Calls: 3`, page.Is(200).Text("[data-refusal="+string(row.reason)+"]"))
			}
			require.JSONEq(t, `{"items":[]}`, r.NewUser("bob").Get("/api/usage/refusals").Is(200).Body)
		})
	}
}

func TestCanCallAlsoAsksTheGateTheAccountAndTheKey(t *testing.T) {
	for name, arrange := range map[string]func(r *rig){
		"relay": func(r *rig) {
			r.Token().JSON(http.MethodPatch, "/api/admin/policy", `{"capabilities":{"relay":"hidden"}}`).Is(200)
		},
		"account": func(r *rig) {
			r.Token().JSON(http.MethodPatch, fmt.Sprintf("/api/admin/users/%d", r.key.UserID), map[string]account.Status{"status": account.Disabled}).Is(200)
		},
		"key": func(r *rig) {
			r.restrict(apikey.Input{ExpiresAt: check.Given(new(r.Clock.Now().Add(time.Hour)))})
			r.Clock.Advance(time.Hour)
		},
	} {
		r := newRig(t)
		r.serve(chatPath, replies(200, chatReply))
		arrange(r)
		require.JSONEq(t, `["`+name+`"]`, r.canCall("m").JSON("checks.#(ok==false)#.name").Raw)
		require.NotEqual(t, 200, r.post(chatPath, plain).Status)
	}
}

func TestCanCallSaysYesAndUsesUpNothing(t *testing.T) {
	eachRig(t, func(t *testing.T, r *rig) {
		u := r.serve(chatPath, replies(200, chatReply))
		r.edit(u, channel.Input{RPM: new(1)})
		verdict := r.canCall(" m ")
		require.True(t, verdict.JSON("allowed").Bool())
		require.JSONEq(t, `["relay","account","key","model","key_models","price","money","channel"]`, verdict.JSON("checks.#.name").Raw)
		page := r.Root().Get(fmt.Sprintf("/admin/users/%d/usage?model=m&token_id=", r.key.UserID)).Is(200)
		require.Contains(t, page.Text("#lookup"), "Yes.")
		require.Contains(t, page.Text("[data-check=money]"), "The balance pays.")
		require.Empty(t, r.events())
		require.Zero(t, u.calls())
		r.post(chatPath, plain).Is(200)
		r.RequireSoundBooks(t)

		base := fmt.Sprintf("/api/admin/users/%d/can-call", r.key.UserID)
		require.Contains(t, r.Token().Get(base).Is(400).Body, "model")
		foreign := r.AddKey(t, r.AddUser(t, "bob").ID, "his")
		require.Contains(t, r.Token().Get(fmt.Sprint(base, "?model=m&token_id=", foreign.ID)).Is(400).Body, "token_id")
		r.Token().Get("/api/admin/users/999/can-call?model=m").Is(404)
	})
}

func TestARetryStormWritesNothingUntilItIsFlushed(t *testing.T) {
	r := newRig(t)
	r.serve(chatPath, replies(200, chatReply))
	r.setBalance(0)
	for _, table := range []string{"usage_accounts", "usage_events", "usage_refusals"} {
		r.Database.Exec(t, "CREATE TRIGGER no_"+table+" BEFORE INSERT ON "+table+" BEGIN SELECT RAISE(ABORT, 'a write'); END")
	}
	for range 100 {
		r.post(chatPath, plain).Is(402)
	}
	require.ErrorContains(t, r.Refusals.Flush(t.Context()), "a write")
	r.Database.Exec(t, "DROP TRIGGER no_usage_refusals")
	require.EqualValues(t, 100, r.client.Get("/api/usage/refusals").JSON("items.0.count").Int())
}

func TestRefusalsAddUpOverReplicasAndAreBounded(t *testing.T) {
	eachRig(t, func(t *testing.T, r *rig) {
		other := r.replica()
		for i := range 30 {
			r.post(chatPath, fmt.Sprintf(`{"model":"made-up-%d"}`, i)).Is(404)
		}
		other.post(chatPath, `{"model":"made-up-0"}`).Is(404)
		require.NoError(t, other.Refusals.Flush(t.Context()))
		listed := r.client.Get("/api/usage/refusals").Is(200)
		require.EqualValues(t, 21, listed.JSON("items.#").Int())
		require.EqualValues(t, 2, listed.JSON(`items.#(model=="made-up-0").count`).Int())
		require.EqualValues(t, 10, listed.JSON(`items.#(model=="").count`).Int())

		r.Clock.Advance(31 * 24 * time.Hour)
		require.NoError(t, r.Refusals.Prune(t.Context()))
		r.Clock.Advance(-31 * 24 * time.Hour)
		require.Empty(t, r.client.Get("/api/usage/refusals").JSON("items").Array())
	})
}
