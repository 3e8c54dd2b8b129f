package billing

import (
	"context"
	"time"

	"gorm.io/gorm"

	"github.com/stile-console/stile/internal/fault"
	"github.com/stile-console/stile/models/access"
	"github.com/stile-console/stile/models/account"
	"github.com/stile-console/stile/models/db"
	"github.com/stile-console/stile/models/ledger"
	"github.com/stile-console/stile/models/plan"
	"github.com/stile-console/stile/models/team"
)

// NoTeam is the team id of what a user buys for themselves.
const NoTeam int64 = 0

var errQuoteOutdated = fault.Conflict(
	"The plan or your subscription changed while this page was open, so nothing was bought. Reload and look again.")

// Purchase is a user's wish for a plan, for themselves or for a team that they own or administer.
type Purchase struct {
	Buyer  account.User
	PlanID int64
	TeamID int64
	// StartNow asks that a further term of the plan that is held start now, with a new allowance of traffic.
	StartNow bool
	// Seen is the Fingerprint of the quote that the buyer was shown, or empty.
	Seen string
}

// Subject is who would hold the subscription.
func (p Purchase) Subject() access.Subject {
	if p.TeamID != NoTeam {
		return access.OfTeam(p.TeamID)
	}
	return access.OfUser(p.Buyer.ID)
}

// Quote says what a purchase would do. A plan that is not on sale to the buyer is not found.
func (s *Store) Quote(ctx context.Context, purchase Purchase) (plan.Quote, error) {
	return quoteSale(s.needs.Plans, s.db.Read(ctx), purchase, s.db.Now())
}

func quoteSale(plans *plan.Store, query *gorm.DB, purchase Purchase, now time.Time) (plan.Quote, error) {
	if err := purchase.checkBuyer(query); err != nil {
		return plan.Quote{}, err
	}
	quote, err := plans.QuoteAt(query, purchase.Subject(), purchase.PlanID, now)
	if err != nil {
		return plan.Quote{}, err
	}
	if !quote.Plan.OnSaleTo(purchase.Subject()) {
		return plan.Quote{}, fault.NotFound()
	}
	if purchase.StartNow {
		quote, err = plans.AsRestart(query, quote)
		if err != nil {
			return plan.Quote{}, err
		}
	}
	if purchase.Seen != "" && purchase.Seen != quote.Fingerprint() {
		return plan.Quote{}, errQuoteOutdated
	}
	return quote, nil
}

// BuyWithBalance buys a term from the balance. What a change of plan gives back counts toward it.
func (s *Store) BuyWithBalance(ctx context.Context, purchase Purchase) error {
	return s.writeInTurn(ctx, func(tx *db.Tx) error {
		quote, err := quoteSale(s.needs.Plans, tx.DB, purchase, tx.Now)
		if err != nil {
			return err
		}
		if quote.AddsNothing() {
			return fault.Conflict("A free plan is held at most one term ahead. Renew it nearer to its end.")
		}
		if !quote.NotBefore.IsZero() {
			return fault.Conflict("You left this free plan within its traffic cycle. Take it again once that is over.")
		}
		payment := plan.Payment{PayerID: purchase.Buyer.ID, Amount: quote.Plan.Price}
		assignment := plan.Assignment{
			Subject: purchase.Subject(), PlanID: purchase.PlanID, ExpiresAt: &quote.ExpiresAt, Payment: payment,
			StartNow: purchase.StartNow,
		}
		if _, err := s.needs.Plans.GiveIn(tx, assignment); err != nil {
			return err
		}
		return fault.Blame("method", debit(tx, payment, quote.Plan))
	})
}

func debit(tx *db.Tx, payment plan.Payment, bought plan.Plan) error {
	change := ledger.BalanceChange{
		UserID: payment.PayerID, Amount: payment.Amount, Kind: ledger.KindPurchase, Note: bought.Name,
	}
	_, err := ledger.Debit(tx, change)
	return err
}

// StartTrial starts a plan's trial.
func (s *Store) StartTrial(ctx context.Context, purchase Purchase) error {
	return s.writeInTurn(ctx, func(tx *db.Tx) error {
		if _, err := quoteSale(s.needs.Plans, tx.DB, purchase, tx.Now); err != nil {
			return err
		}
		trial := plan.Assignment{Subject: purchase.Subject(), PlanID: purchase.PlanID, Trial: true}
		_, err := s.needs.Plans.SubscribeIn(tx, trial)
		return err
	})
}

// CancelSubscription lets the term of the buyer's subscription, or their team's, run out.
func (s *Store) CancelSubscription(ctx context.Context, purchase Purchase) error {
	return s.writeInTurn(ctx, func(tx *db.Tx) error {
		if err := purchase.checkBuyer(tx.DB); err != nil {
			return err
		}
		_, err := s.needs.Plans.CancelAtEnd(tx, purchase.Subject())
		return err
	})
}

// CheckBuyer fails with fault.NotFound unless the buyer may act for the purchase's team.
func (s *Store) CheckBuyer(ctx context.Context, purchase Purchase) error {
	return purchase.checkBuyer(s.db.Read(ctx))
}

func (p Purchase) checkBuyer(query *gorm.DB) error {
	if p.TeamID == NoTeam {
		return nil
	}
	return team.CheckManager(query, p.TeamID, p.Buyer.ID)
}
