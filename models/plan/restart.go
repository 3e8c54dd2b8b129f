package plan

import (
	"gorm.io/gorm"

	"github.com/stile-console/stile/internal/fault"
	"github.com/stile-console/stile/models/db"
)

var errNoRestart = fault.Conflict("A new term of this plan cannot start now. Renew it instead.")

// givesTrafficByTerm reports a plan of which each term brings a new allowance.
func (p Plan) givesTrafficByTerm() bool {
	return p.Limits.LimitsTraffic() && p.Limits.TrafficFollowsTerm()
}

// CanRestart reports a plan whose holder may buy a term that starts now. A free one would have no limit then.
func (p Plan) CanRestart() bool { return p.Price > 0 && p.givesTrafficByTerm() }

// AsRestart turns the quote of a renewal into that of a term that starts now. Any other starts now as it is.
func (s *Store) AsRestart(query *gorm.DB, quote Quote) (Quote, error) {
	if quote.Step != StepRenew {
		return quote, nil
	}
	if !quote.Plan.CanRestart() {
		return Quote{}, errNoRestart
	}
	credits, err := s.creditsAt(query, *quote.Current, quote.at)
	if err != nil {
		return Quote{}, err
	}
	quote.Step = StepRestart
	quote.Credits = credits
	quote.ExpiresAt = quote.Plan.EndAfterBuying(quote.at, quote.at)
	return quote, nil
}

// restart puts a term that starts now in the place of all that a live subscription has left.
// The subscription stays the same, so what root has cut from it stays cut, and it still renews by itself if it did.
func (s *Store) restart(tx *db.Tx, live Subscription, plan Plan, payment Payment) (Subscription, error) {
	if !plan.CanRestart() {
		return Subscription{}, errNoRestart
	}
	c := renewalOf("subscription.restart", live, plan, payment)
	c.restart = true
	c.after.ExpiresAt = plan.EndAfterBuying(tx.Now, tx.Now)
	c.after.CodeUntil = nil
	return s.settle(tx, c)
}
