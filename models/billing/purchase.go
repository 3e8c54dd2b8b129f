package billing

import (
	"context"
	"fmt"
	"slices"

	"github.com/stile-console/stile/internal/fault"
	"github.com/stile-console/stile/internal/money"
	"github.com/stile-console/stile/models/access"
	"github.com/stile-console/stile/models/account"
	"github.com/stile-console/stile/models/db"
	"github.com/stile-console/stile/models/ledger"
	"github.com/stile-console/stile/models/plan"
	"github.com/stile-console/stile/models/team"
)

// NoTeam is the team id of what a user buys for themselves.
const NoTeam int64 = 0

// Purchase is a user's wish for a plan, for themselves or for a team that they own or administer.
type Purchase struct {
	Buyer  account.User
	PlanID int64
	TeamID int64
	// Seen is the Fingerprint of the quote that the buyer was shown, or empty.
	Seen string
}

// Fingerprint changes whenever a purchase would do something other than its quote said.
// It also stops a double click from buying twice.
func Fingerprint(quote plan.Quote) string {
	var current plan.Subscription
	if quote.Current != nil {
		current = *quote.Current
	}
	return fmt.Sprintf("%d.%d.%d.%d", quote.Plan.Version, current.ID, current.Version, quote.Credit)
}

// Subject is who would hold the subscription.
func (p Purchase) Subject() access.Subject {
	if p.TeamID != NoTeam {
		return access.OfTeam(p.TeamID)
	}
	return access.OfUser(p.Buyer.ID)
}

func (p Purchase) assignment(paid money.Micros) plan.Assignment {
	return plan.Assignment{Subject: p.Subject(), PlanID: p.PlanID, Payment: plan.Payment{PayerID: p.Buyer.ID, Amount: paid}}
}

// Quote says what a purchase would do. A plan that is not on sale to the buyer is not found.
func (s *Store) Quote(ctx context.Context, purchase Purchase) (plan.Quote, error) {
	quote, err := s.needs.Plans.Quote(ctx, purchase.Subject(), purchase.PlanID)
	if err != nil {
		return quote, err
	}
	return quote, s.checkSale(ctx, purchase, quote)
}

// BuyWithBalance buys a term from the balance. What a change of plan gives back counts toward it.
func (s *Store) BuyWithBalance(ctx context.Context, purchase Purchase) error {
	return s.db.Write(ctx, func(tx *db.Tx) error {
		quote, err := s.lockedQuote(tx, purchase)
		if err != nil {
			return err
		}
		if _, err := plan.Give(tx, purchase.assignment(quote.Plan.Price)); err != nil {
			return err
		}
		change := ledger.BalanceChange{
			UserID: purchase.Buyer.ID, Amount: quote.Plan.Price, Kind: ledger.KindPurchase, Note: quote.Plan.Name,
		}
		_, err = ledger.Debit(tx, change)
		return fault.Blame("method", err)
	})
}

// StartTrial starts a plan's trial.
func (s *Store) StartTrial(ctx context.Context, purchase Purchase) error {
	return s.db.Write(ctx, func(tx *db.Tx) error {
		if _, err := s.lockedQuote(tx, purchase); err != nil {
			return err
		}
		_, err := plan.Subscribe(tx, plan.Assignment{Subject: purchase.Subject(), PlanID: purchase.PlanID, Trial: true})
		return err
	})
}

// CancelSubscription lets the term of the buyer's subscription, or their team's, run out.
func (s *Store) CancelSubscription(ctx context.Context, purchase Purchase) error {
	if err := s.CheckBuyer(ctx, purchase); err != nil {
		return err
	}
	return s.db.Write(ctx, func(tx *db.Tx) error {
		_, err := plan.CancelAtEnd(tx, purchase.Subject())
		return err
	})
}

// CheckBuyer fails with fault.NotFound unless the buyer may act for the purchase's team.
func (s *Store) CheckBuyer(ctx context.Context, purchase Purchase) error {
	if !purchase.Subject().IsTeam() {
		return nil
	}
	teams, err := s.needs.Teams.ManagedBy(ctx, purchase.Buyer.ID)
	if err != nil {
		return err
	}
	if !slices.ContainsFunc(teams, func(managed team.Team) bool { return managed.ID == purchase.TeamID }) {
		return fault.NotFound()
	}
	return nil
}

func (s *Store) lockedQuote(tx *db.Tx, purchase Purchase) (plan.Quote, error) {
	if err := tx.LockName("purchases"); err != nil {
		return plan.Quote{}, err
	}
	quote, err := plan.QuoteAt(tx.DB, purchase.Subject(), purchase.PlanID, tx.Now)
	if err != nil {
		return quote, err
	}
	return quote, s.checkSale(tx.Context(), purchase, quote)
}

func (s *Store) checkSale(ctx context.Context, purchase Purchase, quote plan.Quote) error {
	if err := s.CheckBuyer(ctx, purchase); err != nil {
		return err
	}
	if !quote.Plan.OnSaleTo(purchase.Subject()) {
		return fault.NotFound()
	}
	if purchase.Seen != "" && purchase.Seen != Fingerprint(quote) {
		return fault.Conflict("The plan or your subscription changed while this page was open, so nothing was bought. Reload and look again.")
	}
	return nil
}
