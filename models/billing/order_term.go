package billing

import (
	"slices"

	"gorm.io/gorm"

	"github.com/stile-console/stile/models/db"
	"github.com/stile-console/stile/models/plan"
)

// term finds the term that an order's money went to, or gives nil.
func (o Order) term(query *gorm.DB) (*plan.PaidTerm, error) {
	term, err := plan.TermOfOrder(query, o.ID)
	if err != nil || term != nil {
		return term, err
	}
	return o.matchUnnamedTerm(query)
}

// matchUnnamedTerm serves orders from before terms named theirs. In the order of payment,
// each of the buyer's like orders takes the first like term that does not start before it was paid.
func (o Order) matchUnnamedTerm(query *gorm.DB) (*plan.PaidTerm, error) {
	terms, err := plan.TermsOfUnknownOrders(query, o.purchase().Subject(), o.payment())
	if err != nil {
		return nil, err
	}
	alike := query.Where("user_id = ? AND team_id = ? AND usd_micros = ?", o.UserID, o.TeamID, o.Dollars).
		Where("EXISTS (SELECT 1 FROM order_steps WHERE order_id = orders.id AND kind = ?)", StepToTerm).
		Where("NOT EXISTS (SELECT 1 FROM subscription_payments WHERE order_id = orders.id)")
	orders, err := db.All[Order](alike.Order("paid_at, id"))
	if err != nil {
		return nil, err
	}
	for _, order := range orders {
		first := slices.IndexFunc(terms, func(term plan.PaidTerm) bool { return !term.StartsAt.Before(*order.PaidAt) })
		if first < 0 {
			break
		}
		if order.ID == o.ID {
			terms[first].OrderID = o.ID
			return &terms[first], nil
		}
		terms = slices.Delete(terms, first, first+1)
	}
	return nil, nil
}
