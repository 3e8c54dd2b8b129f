package billing

import (
	"context"
	"slices"

	"gorm.io/gorm"

	"github.com/stile-console/stile/models/db"
	"github.com/stile-console/stile/models/plan"
)

// History is an order with all that happened to it, oldest first.
type History struct {
	Order
	Steps   []Step   `json:"steps"`
	Notices []Notice `json:"notices"`
	// Term is what it paid for, or nil.
	Term *plan.PaidTerm `json:"term"`
	// HasSubscription says that the term's subscription has not gone with its holder.
	HasSubscription bool `json:"-"`
}

// History reads an order with its steps and notices.
func (s *Store) History(ctx context.Context, id int64) (History, error) {
	var history History
	err := s.db.ReadTogether(ctx, func(query *gorm.DB) (err error) {
		history, err = readHistory(query, id)
		return err
	})
	return history, err
}

// HistoryOf is History for the order's own user, who does not see what root wrote or who acted.
func (s *Store) HistoryOf(ctx context.Context, userID, id int64) (History, error) {
	if _, err := s.OrderOf(ctx, userID, id); err != nil {
		return History{}, err
	}
	history, err := s.History(ctx, id)
	for i := range history.Steps {
		step := &history.Steps[i]
		step.Actor = ""
		if step.Kind == StepSettled || step.Kind == StepRefunded {
			step.Note = ""
		}
	}
	return history, err
}

func readHistory(query *gorm.DB, id int64) (History, error) {
	order, err := db.ByID[Order](query, id)
	if err != nil {
		return History{}, err
	}
	history := History{Order: order}
	history.Notices, err = db.All[Notice](query.Where("order_id = ?", id).Order("id"))
	if err != nil {
		return History{}, err
	}
	history.Steps, err = db.All[Step](query.Where("order_id = ?", id).Order("id"))
	if err != nil {
		return History{}, err
	}
	if !slices.ContainsFunc(history.Steps, func(step Step) bool { return step.Kind == StepToTerm }) {
		return history, nil
	}
	history.Term, err = order.term(query)
	if err != nil || history.Term == nil {
		return history, err
	}
	history.addEndOfTerm()
	history.HasSubscription, err = db.Exists[plan.Subscription](query.Where("id = ?", history.Term.SubscriptionID))
	return history, err
}

func (h *History) addEndOfTerm() {
	if h.Term.Ending == plan.NotEnded || h.Term.Ending == plan.Unrecorded {
		return
	}
	end := Step{Kind: StepTermCredited, Dollars: h.Term.Credited, Note: string(h.Term.Ending), CreatedAt: h.Term.EndedAt.Time()}
	if h.Term.Forfeited > 0 {
		end.Kind = StepTermForfeited
		end.Dollars = h.Term.Forfeited
	}
	h.Steps = append(h.Steps, end)
	slices.SortStableFunc(h.Steps, func(a, b Step) int { return a.CreatedAt.Compare(b.CreatedAt) })
}
