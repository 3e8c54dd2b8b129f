package console

import (
	"github.com/stile-console/stile/handlers/web"
	"github.com/stile-console/stile/models/billing"
	view "github.com/stile-console/stile/views/console"
)

// SubscriptionShow shows the subscription of the user or of a team they run, and the plans on sale to it.
func SubscriptionShow(c *web.Context) error {
	query := c.Query()
	purchase := purchaseOf(c, query)
	if err := query.Err(); err != nil {
		return err
	}
	if err := c.Billing.CheckBuyer(c.Ctx, purchase); err != nil {
		return err
	}
	shop := view.Shop{TeamID: purchase.TeamID}
	var err error
	shop.Plans, err = c.Plans.OnSaleTo(c.Ctx, purchase.Subject())
	if err != nil {
		return err
	}
	shop.Live, err = c.Plans.Live(c.Ctx, purchase.Subject())
	if err != nil {
		return err
	}
	shop.Teams, err = c.Teams.ManagedBy(c.Ctx, c.User.ID)
	if err != nil {
		return err
	}
	shop.Standing, err = c.Ledger.Standing(c.Ctx, c.User.ID)
	if err != nil {
		return err
	}
	return c.Show(view.Subscription(shop))
}

// PlanQuote says what buying a plan would do, and asks how to pay.
func PlanQuote(c *web.Context) error {
	query := c.Query()
	purchase := purchaseOf(c, query)
	if err := query.Err(); err != nil {
		return err
	}
	quote, err := c.Billing.Quote(c.Ctx, purchase)
	if err != nil {
		return err
	}
	methods, err := c.Billing.Offered(c.Ctx)
	if err != nil {
		return err
	}
	balance, err := c.Ledger.Balance(c.Ctx, c.User.ID)
	if err != nil {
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
		if err != nil {
			return err
		}
		return goPay(c, order)
	}
	if err := c.Billing.BuyWithBalance(c.Ctx, purchase); err != nil {
		return err
	}
	return c.Done(view.ShopPath("/subscription", purchase.TeamID), "The plan is yours.")
}

// PlanTry starts a trial.
func PlanTry(c *web.Context) error {
	form := c.Form()
	purchase := purchaseOf(c, form)
	if err := form.Err(); err != nil {
		return err
	}
	if err := c.Billing.StartTrial(c.Ctx, purchase); err != nil {
		return err
	}
	return c.Done(view.ShopPath("/subscription", purchase.TeamID), "The trial has started.")
}

// SubscriptionCancel lets the term run out.
func SubscriptionCancel(c *web.Context) error {
	form := c.Form()
	purchase := purchaseOf(c, form)
	if err := form.Err(); err != nil {
		return err
	}
	if err := c.Billing.CancelSubscription(c.Ctx, purchase); err != nil {
		return err
	}
	return c.Done(view.ShopPath("/subscription", purchase.TeamID), "Cancelled. It runs until the end of its term.")
}

func purchaseOf(c *web.Context, input *web.Input) billing.Purchase {
	return billing.Purchase{Buyer: c.User, PlanID: c.ID("id"), TeamID: input.Int("team"), Seen: input.Text("quote")}
}

func checkoutOf(c *web.Context, form *web.Input) billing.Checkout {
	return billing.Checkout{MethodID: form.Int("method"), BaseURL: c.BaseURL()}
}
