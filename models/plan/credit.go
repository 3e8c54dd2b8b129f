package plan

import (
	"context"
	"time"

	"gorm.io/gorm"

	"github.com/stile-console/stile/internal/money"
	"github.com/stile-console/stile/models/access"
	"github.com/stile-console/stile/models/db"
	"github.com/stile-console/stile/models/ledger"
)

// Measure is a way in which a term gets used up.
type Measure string

// The measures.
const (
	ByTime         Measure = "time"
	BySpend        Measure = "spend"
	ByTraffic      Measure = "traffic"
	ByFormerMember Measure = "former_member"
)

// Credit is what a paid term is still worth: its price times the unused share.
type Credit struct {
	Term   PaidTerm
	Amount money.Micros
	// UsedBy is the measure by which the most is used.
	UsedBy Measure
}

// Credits are those of a subscription's open terms.
type Credits []Credit

// Total adds up what would go back to a balance. A deleted payer has none.
func (c Credits) Total() money.Micros {
	return c.sum(func(term PaidTerm) bool { return !term.PayerIsGone() })
}

// To adds up what one payer would get.
func (c Credits) To(payerID int64) money.Micros {
	return c.sum(func(term PaidTerm) bool { return term.PayerID == payerID })
}

// Of gives what one term is worth.
func (c Credits) Of(termID int64) money.Micros {
	return c.sum(func(term PaidTerm) bool { return term.ID == termID })
}

func (c Credits) sum(counts func(PaidTerm) bool) money.Micros {
	var total money.Micros
	for _, credit := range c {
		if counts(credit.Term) {
			total += credit.Amount
		}
	}
	return total
}

// Unused gives what the paid terms of a subject's live subscription are worth now.
func (s *Store) Unused(ctx context.Context, subject access.Subject) (money.Micros, error) {
	live, err := s.Live(ctx, subject)
	if err != nil || live == nil {
		return 0, err
	}
	credits, err := s.Credits(ctx, *live)
	return credits.Total(), err
}

// Credits says what a subscription's paid terms are worth now.
func (s *Store) Credits(ctx context.Context, subscription Subscription) (Credits, error) {
	return s.creditsAt(s.db.Read(ctx), subscription, s.db.Now())
}

func (s *Store) creditsAt(query *gorm.DB, subscription Subscription, now time.Time) (Credits, error) {
	terms, err := openTerms(query, subscription.ID, now)
	if err != nil {
		return nil, err
	}
	credits := make(Credits, len(terms))
	for i, term := range terms {
		used, err := s.usageOf(query, subscription, term, now)
		if err != nil {
			return nil, err
		}
		credits[i] = term.credit(used, now)
	}
	return credits, nil
}

// credit goes by whichever measure leaves the least. A refund has removed its days already, but none of the allowances.
func (t PaidTerm) credit(used usage, now time.Time) Credit {
	byTime := t.priceOfDaysLeft(now)
	byUsage := max(t.Price-t.Refunded-used.price, 0)
	if byUsage < byTime && used.price > 0 {
		return Credit{Term: t, Amount: byUsage, UsedBy: used.measure}
	}
	return Credit{Term: t, Amount: min(byTime, byUsage), UsedBy: ByTime}
}

// priceOfDaysLeft counts a day as used from its first instant, or a quote made right after a purchase would go stale.
func (t PaidTerm) priceOfDaysLeft(now time.Time) money.Micros {
	passed := max(now.Sub(t.StartsAt), 0)
	secondsBegun := int64((passed + time.Second - 1) / time.Second)
	left := t.KeptUntil.Unix() - t.StartsAt.Unix() - secondsBegun
	return t.Price.Share(ledger.RoundDown(left, ledger.DaySeconds), t.seconds())
}

// endTerms ends a subscription's open terms. What is unused goes to each payer's balance,
// unless it is withheld or the payer is gone.
func (s *Store) endTerms(tx *db.Tx, subscription Subscription, ending Ending, withhold bool) error {
	credits, err := s.creditsAt(tx.DB, subscription, tx.Now)
	if err != nil {
		return err
	}
	for _, credit := range credits {
		term := credit.Term
		term.Ending = ending
		term.EndedAt = ledger.InstantOf(tx.Now)
		if withhold || term.PayerIsGone() {
			term.Forfeited = credit.Amount
		} else {
			term.Credited = credit.Amount
		}
		if err := tx.Store(&term); err != nil {
			return err
		}
		if term.Credited == 0 {
			continue
		}
		change := ledger.BalanceChange{
			UserID: term.PayerID, Amount: term.Credited, Kind: ledger.KindRefund, Note: subscription.PlanName,
		}
		if _, err := ledger.Credit(tx, change); err != nil {
			return err
		}
	}
	return nil
}
