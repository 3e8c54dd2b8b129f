package billing

import (
	"context"
	"errors"

	"gorm.io/gorm"

	"github.com/stile-console/stile/internal/fault"
	"github.com/stile-console/stile/models/account"
	"github.com/stile-console/stile/models/db"
	"github.com/stile-console/stile/models/ledger"
	"github.com/stile-console/stile/models/plan"
)

// Outlook says whether a subscription that renews from the balance would be renewed now.
type Outlook struct {
	Plan plan.Plan
	// Payer is the zero user if they were deleted.
	Payer    account.User
	Obstacle plan.Obstacle
}

// StartRenewal has a subscription renew from the buyer's balance, at the price of the quote that they saw.
func (s *Store) StartRenewal(ctx context.Context, purchase Purchase) error {
	return s.writeInTurn(ctx, func(tx *db.Tx) error {
		quote, err := quoteSale(s.needs.Plans, tx.DB, purchase, tx.Now)
		if err != nil {
			return err
		}
		if quote.Step != plan.StepRenew {
			return fault.Conflict("Only the plan that is held now can renew by itself.")
		}
		return s.needs.Plans.SwitchRenewal(tx, purchase.Subject(), purchase.Buyer.ID, true)
	})
}

// StopRenewal leaves a subscription to be renewed by hand.
func (s *Store) StopRenewal(ctx context.Context, purchase Purchase) error {
	return s.writeInTurn(ctx, func(tx *db.Tx) error {
		if err := purchase.checkBuyer(tx.DB); err != nil {
			return err
		}
		return s.needs.Plans.SwitchRenewal(tx, purchase.Subject(), purchase.Buyer.ID, false)
	})
}

// Outlook is what the job that renews would find now, for a subscription to a plan that exists.
func (s *Store) Outlook(ctx context.Context, subscription plan.Subscription) (Outlook, error) {
	return s.outlook(ctx, s.db.Read(ctx), subscription)
}

func (s *Store) outlook(ctx context.Context, query *gorm.DB, subscription plan.Subscription) (Outlook, error) {
	renewed, err := db.ByID[plan.Plan](query, *subscription.PlanID)
	if err != nil {
		return Outlook{}, err
	}
	payer, err := payerOf(query, subscription)
	if fault.Is(err, fault.CodeNotFound) {
		return Outlook{Plan: renewed, Payer: payer, Obstacle: plan.PayerGone}, nil
	}
	if err != nil {
		return Outlook{}, err
	}
	mayBuy, err := s.needs.MayBuy(ctx, payer)
	if err != nil {
		return Outlook{}, err
	}
	free, err := ledger.FreeBalance(query, payer.ID)
	if err != nil {
		return Outlook{}, err
	}
	outlook := Outlook{Plan: renewed, Payer: payer}
	switch {
	case !mayBuy:
		outlook.Obstacle = plan.ShopClosed
	case !renewed.OnSaleTo(subscription.Subject):
		outlook.Obstacle = plan.NotOnSale
	case !subscription.Accepts(renewed):
		outlook.Obstacle = plan.PriceRose
	case free < renewed.Price:
		outlook.Obstacle = plan.BalanceShort
	}
	return outlook, nil
}

// payerOf fails with fault.NotFound unless whoever agreed to pay could still buy for the holder.
func payerOf(query *gorm.DB, subscription plan.Subscription) (account.User, error) {
	payer, err := db.ByID[account.User](query, subscription.RenewPayerID)
	if err != nil {
		return account.User{}, err
	}
	if !payer.IsActive() {
		return payer, fault.NotFound()
	}
	purchase := Purchase{Buyer: payer}
	if subscription.IsTeam() {
		purchase.TeamID = subscription.SubjectID
	}
	return payer, purchase.checkBuyer(query)
}

// RenewDue renews from the balance what is about to end. Every replica may run it, since each renewal is
// decided again under the lock. One that fails does not hold up the others.
func (s *Store) RenewDue(ctx context.Context) error {
	now := s.db.Now()
	near, err := plan.NearRenewal(s.db.Read(ctx), now)
	if err != nil {
		return err
	}
	var failures []error
	for _, subscription := range near {
		if subscription.RenewalIsDue(now) {
			failures = append(failures, s.renewIfNews(ctx, subscription))
		}
	}
	return errors.Join(failures...)
}

// renewIfNews takes no lock for a subscription that the same obstacle still stops.
func (s *Store) renewIfNews(ctx context.Context, subscription plan.Subscription) error {
	outlook, err := s.Outlook(ctx, subscription)
	if err != nil {
		return err
	}
	if outlook.Obstacle != plan.NoObstacle && outlook.Obstacle == subscription.RenewObstacle {
		return nil
	}
	return s.writeInTurn(ctx, func(tx *db.Tx) error { return s.renew(tx, subscription.ID) })
}

func (s *Store) renew(tx *db.Tx, id int64) error {
	subscription, err := db.ByID[plan.Subscription](tx.DB, id)
	if err != nil || !subscription.RenewalIsDue(tx.Now) {
		return err
	}
	outlook, err := s.outlook(tx.Context(), tx.DB, subscription)
	if err != nil {
		return err
	}
	if outlook.Obstacle != plan.NoObstacle {
		return plan.NoteObstacle(tx, subscription, outlook.Obstacle)
	}
	payment := plan.Payment{PayerID: outlook.Payer.ID, Amount: outlook.Plan.Price}
	end := outlook.Plan.EndAfterBuying(subscription.ExpiresAt, tx.Now)
	if _, err := s.needs.Plans.RenewIn(tx, id, plan.Renewal{ExpiresAt: &end, Payment: payment}); err != nil {
		return err
	}
	return debit(tx, payment, outlook.Plan)
}
