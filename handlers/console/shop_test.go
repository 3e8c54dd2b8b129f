package console_test

import (
	"fmt"
	"net/http"
	"net/url"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/stile-console/stile/handlers/handlertest"
	"github.com/stile-console/stile/internal/money"
	"github.com/stile-console/stile/models/access"
	"github.com/stile-console/stile/models/account"
	"github.com/stile-console/stile/models/modeltest"
	"github.com/stile-console/stile/models/plan"
)

// storefront has a buyer with $100, and root's browser.
type storefront struct {
	*handlertest.Server
	t           *testing.T
	buyer, root *handlertest.Client
}

func newStorefront(t *testing.T) *storefront {
	s := handlertest.New(t)
	f := &storefront{Server: s, t: t, buyer: s.NewUser("otter").HX(), root: s.Root().HX()}
	s.Fund(t, f.buyer.User.ID, 100*money.Dollar)
	return f
}

func (f *storefront) offer(slug string, price, allowed money.Micros) plan.Plan {
	input := modeltest.Spending(allowed)
	input.Price = new(price * money.Dollar)
	input.IsPublic = new(true)
	return f.AddPlan(f.t, slug, input)
}

func quotePath(one plan.Plan) string { return fmt.Sprint("/subscription/plans/", one.ID) }

// press submits a form of a page as it stands, with further fields.
func press(t *testing.T, client *handlertest.Client, page, action string, more ...string) *handlertest.Reply {
	form := client.Get(page).Is(http.StatusOK).Find(fmt.Sprintf("form[action=%q]", action)).First()
	require.NotZero(t, form.Length(), "%s has no form for %s", page, action)
	for _, input := range form.Find("input[value]").EachIter() {
		more = append(more, input.AttrOr("name", ""), input.AttrOr("value", ""))
	}
	return client.Post(action, more...)
}

func (f *storefront) buy(one plan.Plan) {
	press(f.t, f.buyer, quotePath(one), quotePath(one), "method", "0").Done()
}

func (f *storefront) spend(user account.User, dollars money.Micros) {
	cost := int64(dollars * money.Dollar)
	held := modeltest.Must(f.Ledger.Hold(f.t.Context(), modeltest.CallFor(user.ID, cost)))
	require.NoError(f.t, f.Ledger.Settle(held, modeltest.Charged(cost)))
}

func (f *storefront) pass(days int) {
	f.Clock.Advance(time.Duration(days) * 24 * time.Hour)
	f.buyer = f.As(f.buyer.User).HX()
	f.root = f.As(f.root.User).HX()
}

func (f *storefront) balance() string {
	return modeltest.Must(f.Ledger.Balance(f.t.Context(), f.buyer.User.ID)).String()
}

func TestTheQuotePageSaysWhatComesBackAndWhy(t *testing.T) {
	f := newStorefront(t)
	f.buy(f.offer("pro", 20, 90))
	f.spend(f.buyer.User, 45)
	free := f.offer("free", 0, 1)
	page := f.buyer.Get(quotePath(free))
	assert.Contains(t, page.Text("#outcome"), "pro ends now, and $10.00 for what is unused")
	assert.Contains(t, page.Text("#credits"), "$10.00 of the $20.00 that was paid, by what is left of the spend")
	assert.Empty(t, page.Text("#given-time"))

	f.spend(f.buyer.User, 45)
	seen := page.Find("[name=quote]").AttrOr("value", "")
	f.buyer.Post(quotePath(free), "method", "0", "quote", seen).Done()
	assert.Equal(t, "$80.00", f.balance(), "a running agent does not stop the purchase, and nothing comes back")

	full := f.buyer.Get(quotePath(free))
	assert.Contains(t, full.Text("#outcome"), "at most one term ahead")
	assert.Zero(t, full.Find("[name=method]").Length())
	assert.Contains(t, f.buyer.Get(quotePath(f.offer("next", 5, 5))).Text("#given-time"), "Nothing comes back")
}

func TestTheQuotePageWarnsBeforeATeamsRoomIsLost(t *testing.T) {
	f := newStorefront(t)
	f.Subscribe(t, access.OfTeam(f.AddTeam(t, "pond", f.buyer.User).ID), f.offer("shared", 0, 500))
	f.spend(f.buyer.User, 12)
	warning := f.buyer.Get(quotePath(f.offer("small", 10, 20))).Text("[data-narrowing]")
	assert.Contains(t, warning, "Your team's plan shared allows more")
	assert.Contains(t, warning, "leaves you $488.00 now, and this one would leave you $8.00")
	assert.Empty(t, f.buyer.Get(quotePath(f.offer("large", 10, 900))).Text("[data-narrowing]"))
	assert.Equal(t, 1, f.buyer.Get("/topup").Find("[name=change_plan]").Length(), "a code can ask them too")
}

func TestTheSubscriptionPageSaysWhyItDoesNotRenew(t *testing.T) {
	f := newStorefront(t)
	pro := f.offer("pro", 40, 90)
	f.buy(pro)
	renewal := func() string { return f.buyer.Get("/subscription").Text("#renewal") }
	agree := func() { press(t, f.buyer, "/subscription", quotePath(pro)+"/auto-renew").Done() }
	assert.Contains(t, renewal(), "It does not renew by itself")
	agree()
	assert.Contains(t, renewal(), "It renews on 8 Apr 2026, 12:00, for $40.00 from the balance of otter.")
	assert.True(t, f.Token().Get("/api/admin/subscriptions/1").JSON("auto_renew").Bool())

	f.Token().JSON(http.MethodPatch, "/api/admin/plans/1", `{"price_usd_micros":70000000}`).Is(http.StatusOK)
	assert.Contains(t, renewal(), "It was $40.00 for 30 days, and is now $70.00 for 30 days.")
	agree()
	assert.Contains(t, renewal(), "The balance of otter must hold $70.00 before the end.")
	f.pass(29)
	require.NoError(t, f.Billing.RenewDue(t.Context()))
	assert.Equal(t, "balance_short", f.Token().Get("/api/admin/subscriptions/1").JSON("renew_obstacle").String())
	f.pass(2)
	assert.Contains(t, renewal(), "was not renewed. The balance does not cover the price.")
}

func TestRootsPagesAndAPIGiveWithoutTaking(t *testing.T) {
	f := newStorefront(t)
	pro := f.offer("pro", 30, 90)
	f.buy(pro)
	end := func() string { return f.Token().Get("/api/admin/subscriptions/1").JSON("expires_at").String() }
	paidEnd := end()
	give := func(until string) *handlertest.Reply {
		return f.root.Post("/admin/users/plan", "user_id", fmt.Sprint(f.buyer.User.ID), "plan_id", "1", "expires_at", until)
	}
	give("2026-03-17").Done()
	assert.Equal(t, "expires_at", give("2026-03-01").FaultField())
	f.Token().JSON(http.MethodPost, "/api/admin/subscriptions/1/renew", `{"expires_at":"2026-03-01T00:00:00Z"}`).
		Is(http.StatusBadRequest)
	assert.Equal(t, paidEnd, end())

	f.pass(10)
	assert.Contains(t, f.root.Get("/admin/subscriptions/1").Text("[data-term] td"), "$30.00 $20.00 is unused. otter")
	question := f.root.Get(fmt.Sprint("/admin/users/", f.buyer.User.ID)).Find("form[action$=delete]").AttrOr("hx-confirm", "")
	assert.Contains(t, question, "They lose $90.00")
	f.Token().JSON(http.MethodPost, "/api/admin/subscriptions/1/cancel", `{"credit":true}`).Is(http.StatusOK)
	assert.Equal(t, "$90.00", f.balance())
	term := f.Token().Get("/api/admin/subscriptions/1/terms").JSON("items.0")
	assert.Equal(t, "cancelled 20000000", fmt.Sprint(term.Get("ending"), " ", term.Get("credited_usd_micros")))
}

func TestAnOrdersPageAndAPIShowEveryStepOfItsMoney(t *testing.T) {
	f := newStorefront(t)
	f.root.Post("/admin/payments", "kind", "manual", "name", "Transfer", "currency", "eur", "rate", "2", "enabled", "true").Done()
	pro := f.offer("pro", 10, 90)
	page := press(t, f.buyer, quotePath(pro), quotePath(pro), "method", "1").Done()
	f.Token().JSON(http.MethodPatch, "/api/admin/plans/1", `{"term_days":365}`).Is(http.StatusOK)
	assert.Equal(t, "/admin/orders/1", f.root.Post("/admin/orders/1/approve").Done())
	assert.Contains(t, f.buyer.Get(page).Text("#flag"), "changed after the order was placed")
	assert.Equal(t, "quote_changed", f.Token().Get("/api/admin/orders?flagged=true").JSON("items.0.flag").String())

	press(t, f.root, "/admin/orders/1", "/admin/orders/1/settle", "note", "Told them").Done()
	f.Token().JSON(http.MethodPost, "/api/admin/orders/1/settle", `{}`).Is(http.StatusConflict)
	f.Token().JSON(http.MethodPost, "/api/admin/orders/1/refund", `{"amount_micros":5000000}`).Is(http.StatusOK)
	press(t, f.root, "/admin/orders/1", "/admin/orders/1/refund").Done()
	assert.Equal(t, "$100.00", f.balance())
	steps := f.root.Get("/admin/orders/1").Text("#steps")
	for _, step := range []string{
		"20.00 EUR arrived.", "$10.00 went to the balance.", "settled it. Told them",
		"5.00 EUR was refunded.", "15.00 EUR was refunded.", "$7.50 was taken back from the balance.",
	} {
		assert.Contains(t, steps, step)
	}
	assert.NotContains(t, f.buyer.Get(page).Text("#steps"), "Told them")
	assert.Contains(t, f.buyer.Get("/topup").Text("#results"), "Payment reversed")
}

func TestAnExpiredOrderOffersAFreshStart(t *testing.T) {
	f := newStorefront(t)
	f.root.Post("/admin/payments", append(ePayForm, "currency", "CNY", "rate", "7")...).Done()
	f.buyer.Post("/topup", "amount", "12.5", "method", "1").Done()
	assert.Contains(t, f.buyer.Get("/pay/1").Text("main"), "Continue to payment")
	f.pass(5)
	require.NoError(t, f.Billing.ExpireOrders(t.Context()))
	page := f.buyer.Get("/pay/1")
	assert.NotContains(t, page.Text("main"), "Continue to payment")
	fresh := page.Find("a:contains('Start again')").AttrOr("href", "")
	assert.Equal(t, "12.50", f.buyer.Get(fresh).Find("[name=amount]").AttrOr("value", ""))

	press(t, f.root, "/admin/orders", "/admin/orders/1/approve").Done()
	assert.Equal(t, "$112.50", f.balance())
}

var ePayForm = []string{
	"kind", "epay", "name", "Alipay", "enabled", "true",
	"gateway_url", "http://127.0.0.1:1", "merchant_id", "7", "pay_type", "alipay", "secret", "key",
}

func TestAnEPayMethodNeedsItsCurrencyAndRate(t *testing.T) {
	f := newStorefront(t)
	add := func(fields ...string) *handlertest.Reply {
		return press(t, f.root, "/admin/payments", "/admin/payments", fields...)
	}
	assert.Equal(t, "currency", add(ePayForm...).FaultField())
	assert.Equal(t, "rate", add(append(ePayForm, "currency", "USD")...).FaultField())
	assert.Equal(t, "rate", add("kind", "manual", "name", "Transfer", "currency", "EUR").FaultField())
	assert.Equal(t, "rate", add("kind", "manual", "name", "Transfer", "rate", "0").FaultField())
	add("kind", "manual", "name", "Transfer").Done()
	assert.Contains(t, f.root.Get("/admin/payments").Text("#results"), "1.00 USD")
}

func TestTheExportOfANewBatchHoldsOnlyItsCodes(t *testing.T) {
	f := newStorefront(t)
	exported := func(batch, count string) int {
		list := f.root.Post("/admin/codes", "batch", batch, "usd_micros", "5", "count", count).Done()
		link := f.root.Get(list).Find("a[href^='/admin/codes/export']").AttrOr("href", "")
		return strings.Count(f.root.Get(link).Is(http.StatusOK).Body, "5.00")
	}
	assert.Equal(t, 4, exported("shop-100", "4"))
	assert.Equal(t, 2, exported("shop-1", "2"))
	assert.Equal(t, 3, exported("shop-1", "3"), "not the codes of that name that were sold before")
	for search, want := range map[string]int{"shop-1": 5, " shop-100 ": 4, "SHOP": 9} {
		assert.Len(t, f.Token().Get("/api/admin/codes?q="+url.QueryEscape(search)).JSON("items").Array(), want, search)
	}
}

func TestDeletingAPlanWithCodesArchivesIt(t *testing.T) {
	f := newStorefront(t)
	f.offer("pro", 10, 90)
	f.Token().JSON(http.MethodPost, "/api/admin/codes", `{"plan_id":1}`).Is(http.StatusCreated)
	assert.Contains(t, f.root.Get("/admin/plans/1").Text("main"), "archived instead of deleted")
	f.Token().JSON(http.MethodDelete, "/api/admin/plans/1", nil).Is(http.StatusNoContent)
	assert.Empty(t, f.Token().Get("/api/admin/plans").JSON("items").Array())
	assert.Equal(t, "archived", f.Token().Get("/api/admin/plans?status=archived").JSON("items.0.status").String())
	assert.Contains(t, f.root.Get("/admin/plans").Text("tbody"), "Archived")
	assert.Equal(t, "archived", f.root.Get("/admin/plans/1").Find("[name=status] [selected]").AttrOr("value", ""))
}
