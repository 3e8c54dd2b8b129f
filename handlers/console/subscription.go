package console

import (
	"context"
	"slices"

	"github.com/stile-console/stile/handlers/web"
	"github.com/stile-console/stile/internal/phrase"
	"github.com/stile-console/stile/models/access"
	"github.com/stile-console/stile/models/billing"
	"github.com/stile-console/stile/models/plan"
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
	if err := addHeld(c, purchase, &shop); err != nil {
		return err
	}
	shop.Restart, err = readRestart(c)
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

// addHeld reads the live subscription with its renewal, or else the last one if its renewal failed.
func addHeld(c *web.Context, purchase billing.Purchase, shop *view.Shop) error {
	latest, err := c.Plans.Latest(c.Ctx, purchase.Subject())
	if err != nil || latest == nil {
		return err
	}
	if latest.Status != access.Active {
		if latest.RenewObstacle != plan.NoObstacle {
			shop.Missed = latest
		}
		return nil
	}
	shop.Live = latest
	if latest.AutoRenew {
		outlook, err := c.Billing.Outlook(c.Ctx, *latest)
		if err != nil {
			return err
		}
		shop.Renewal.Outlook = &outlook
	}
	if !slices.ContainsFunc(shop.Plans, func(onSale plan.Plan) bool { return latest.IsFor(onSale.ID) }) {
		return nil
	}
	offer, err := c.Plans.Quote(c.Ctx, purchase.Subject(), *latest.PlanID)
	shop.Renewal.Offer = &offer
	return err
}

// PlanQuote says what buying a plan would do, and asks how to pay.
func PlanQuote(c *web.Context) error {
	purchase, err := termPurchaseOf(c, c.Query())
	if err != nil {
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
	standing, err := c.Ledger.Standing(c.Ctx, c.User.ID)
	if err != nil {
		return err
	}
	return c.Show(view.Quote(quote, purchase.TeamID, methods, standing))
}

// PlanBuy buys a term from the balance, or makes an order for it.
func PlanBuy(c *web.Context) error {
	form := c.Form()
	checkout := checkoutOf(c, form)
	purchase, err := termPurchaseOf(c, form)
	if err != nil {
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
	return actOnSubscription(c, c.Billing.StartTrial, "The trial has started.")
}

// SubscriptionCancel lets the term run out.
func SubscriptionCancel(c *web.Context) error {
	return actOnSubscription(c, c.Billing.CancelSubscription, "Cancelled. It runs until the end of its term.")
}

// RenewalStart has the subscription renew from the user's balance.
func RenewalStart(c *web.Context) error {
	return actOnSubscription(c, c.Billing.StartRenewal, "It now renews automatically.")
}

// RenewalStop leaves the subscription to be renewed by hand.
func RenewalStop(c *web.Context) error {
	return actOnSubscription(c, c.Billing.StopRenewal, "It no longer renews automatically.")
}

func actOnSubscription(c *web.Context, act func(context.Context, billing.Purchase) error, done phrase.Text) error {
	form := c.Form()
	purchase := purchaseOf(c, form)
	if err := form.Err(); err != nil {
		return err
	}
	if err := act(c.Ctx, purchase); err != nil {
		return err
	}
	return c.Done(view.ShopPath("/subscription", purchase.TeamID), done)
}

func purchaseOf(c *web.Context, input *web.Input) billing.Purchase {
	return billing.Purchase{Buyer: c.User, PlanID: c.ID("id"), TeamID: input.Int("team"), Seen: input.Text("quote")}
}

func checkoutOf(c *web.Context, form *web.Input) billing.Checkout {
	return billing.Checkout{MethodID: form.Int("method"), BaseURL: c.BaseURL()}
}
