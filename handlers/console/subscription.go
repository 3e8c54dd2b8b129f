package console

import (
	"errors"

	"github.com/stile-console/stile/handlers/web"
	"github.com/stile-console/stile/models/billing"
	view "github.com/stile-console/stile/views/console"
)

// SubscriptionShow shows the subscription of the user or of a team they run, and the plans on sale to it.
func SubscriptionShow(c *web.Context) error {
	query := c.Query()
	purchase := purchaseOf(c, query)
	if err := errors.Join(query.Err(), c.Billing.CheckBuyer(c.Ctx, purchase)); err != nil {
		return err
	}
	shop := view.Shop{TeamID: purchase.TeamID}
	var plansErr, liveErr, teamsErr, standingErr error
	shop.Plans, plansErr = c.Plans.OnSaleTo(c.Ctx, purchase.Subject())
	shop.Live, liveErr = c.Plans.Live(c.Ctx, purchase.Subject())
	shop.Teams, teamsErr = c.Teams.ManagedBy(c.Ctx, c.User.ID)
	shop.Standing, standingErr = c.Ledger.Standing(c.Ctx, c.User.ID)
	if err := errors.Join(plansErr, liveErr, teamsErr, standingErr); err != nil {
		return err
	}
	return c.Show(view.Subscription(shop))
}

// PlanQuote says what buying a plan would do, and asks how to pay.
func PlanQuote(c *web.Context) error {
	query := c.Query()
	purchase := purchaseOf(c, query)
	quote, quoteErr := c.Billing.Quote(c.Ctx, purchase)
	methods, methodsErr := c.Billing.Offered(c.Ctx)
	balance, balanceErr := c.Ledger.Balance(c.Ctx, c.User.ID)
	if err := errors.Join(query.Err(), quoteErr, methodsErr, balanceErr); err != nil {
		return err
	}
	return c.Show(view.Quote(quote, purchase.TeamID, methods, balance))
}

// PlanBuy buys a term from the balance, or makes an order for it.
func PlanBuy(c *web.Context) error {
	form := c.Form()
	purchase, checkout := purchaseOf(c, form), checkoutOf(c, form)
	if err := form.Err(); err != nil {
		return err
	}
	if checkout.MethodID != billing.FromBalance {
		order, err := c.Billing.OrderPlan(c.Ctx, purchase, checkout)
		return goPay(c, order, err)
	}
	return c.DoneUnless(c.Billing.BuyWithBalance(c.Ctx, purchase), view.ShopPath("/subscription", purchase.TeamID), "The plan is yours.")
}

// PlanTry starts a trial.
func PlanTry(c *web.Context) error {
	form := c.Form()
	purchase := purchaseOf(c, form)
	if err := form.Err(); err != nil {
		return err
	}
	return c.DoneUnless(c.Billing.StartTrial(c.Ctx, purchase), view.ShopPath("/subscription", purchase.TeamID), "The trial has started.")
}

// SubscriptionCancel lets the term run out.
func SubscriptionCancel(c *web.Context) error {
	form := c.Form()
	purchase := purchaseOf(c, form)
	if err := form.Err(); err != nil {
		return err
	}
	return c.DoneUnless(c.Billing.CancelSubscription(c.Ctx, purchase), view.ShopPath("/subscription", purchase.TeamID), "Cancelled. It runs until the end of its term.")
}

func purchaseOf(c *web.Context, input *web.Input) billing.Purchase {
	return billing.Purchase{Buyer: c.User, PlanID: c.ID("id"), TeamID: input.Int("team"), Seen: input.Text("quote")}
}

func checkoutOf(c *web.Context, form *web.Input) billing.Checkout {
	return billing.Checkout{MethodID: form.Int("method"), BaseURL: c.BaseURL()}
}
