package billing

import (
	"github.com/stile-console/stile/internal/fault"
	"github.com/stile-console/stile/models/ledger"
	"github.com/stile-console/stile/models/plan"
)

// pay takes the money of an unpaid order, and gives what it bought.
// What can no longer be given as it was quoted goes to the balance, and is flagged.
func (c orderChange) pay() error {
	wasClosed := c.Status == Rejected || c.Status == Cancelled
	if err := c.markPaid(); err != nil {
		return err
	}
	switch {
	case c.UserID == nil:
		return c.hold(UserDeleted)
	case wasClosed:
		return c.toBalance(PaidAfterClose)
	case c.IsTopUp():
		return c.toBalance(NoFlag)
	default:
		return c.toTerm()
	}
}

func (c orderChange) markPaid() error {
	c.Status = Paid
	c.PaidAt = &c.tx.Now
	return c.note(Step{Kind: StepPaid, Dollars: c.Dollars, Amount: c.Amount})
}

// hold leaves money that has nowhere to go for root to settle.
func (c orderChange) hold(why Flag) error {
	if err := c.note(Step{Kind: StepHeld, Dollars: c.Dollars}); err != nil {
		return err
	}
	return c.flag(why)
}

func (c orderChange) toBalance(why Flag) error {
	refusal, err := c.tx.Try(func() error { return c.post(ledger.KindTopUp, c.Dollars) })
	if err != nil {
		return err
	}
	if refusal != nil {
		return c.hold(BalanceFull)
	}
	if err := c.noteAmount(StepToBalance, c.Dollars); err != nil {
		return err
	}
	if why == NoFlag {
		return nil
	}
	return c.flag(why)
}

var errQuoteChanged = fault.Stale()

func (c orderChange) toTerm() error {
	refusal, err := c.tx.Try(c.giveTerm)
	switch {
	case err != nil:
		return err
	case refusal == errQuoteChanged:
		return c.toBalance(QuoteChanged)
	case refusal != nil:
		return c.toBalance(PlanUnavailable)
	default:
		return c.noteAmount(StepToTerm, c.Dollars)
	}
}

func (c orderChange) giveTerm() error {
	purchase := c.purchase()
	quote, err := quoteSale(c.plans, c.tx.DB, purchase, c.tx.Now)
	if err != nil {
		return err
	}
	if !c.isAsQuoted(quote) {
		return errQuoteChanged
	}
	_, err = c.plans.GiveIn(c.tx, plan.Assignment{
		Subject: purchase.Subject(), PlanID: c.PlanID, Payment: c.payment(), StartNow: c.restarts(quote),
	})
	return err
}

// restarts reports an order for a term that starts now: it replaces a subscription to its own plan.
func (o Order) restarts(quote plan.Quote) bool {
	return quote.Step == plan.StepRenew && quote.Current.ID == o.ReplacesID
}

// isAsQuoted reports that the price and the term are still the order's,
// and that paying ends nothing beyond what the buyer agreed to.
func (o Order) isAsQuoted(quote plan.Quote) bool {
	if quote.Plan.Price != o.Dollars || quote.Plan.TermDays != o.TermDays {
		return false
	}
	if o.restarts(quote) {
		return quote.Plan.CanRestart() && quote.Current.ExpiresAt.Equal(*o.ReplacesUntil)
	}
	if quote.Step != plan.StepChange {
		return true
	}
	return quote.Current.ID == o.ReplacesID && !quote.Current.ExpiresAt.After(*o.ReplacesUntil)
}
