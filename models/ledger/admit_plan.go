package ledger

import (
	"fmt"

	"github.com/stile-console/stile/internal/money"
)

// windowStarts remembers what a user's plans had paid when each window began. Windows only move on, so an old figure
// errs towards refusing: a call that fits by it needs no look-up.
type windowStarts struct {
	second int64
	paid   [len(Spans)]money.Micros
}

const noWindow = -1

// windowLacking gives the place in Spans of a window that has less than an amount unspent, or else noWindow.
func (b *batch) windowLacking(account *totals, plan *Plan, amount money.Micros, now Instant) (int, error) {
	second := now.second()
	known := b.writer.windowStarts[account.UserID]
	if known.second > second {
		// The clock was set back.
		known = windowStarts{}
	}
	for i, limit := range plan.limits() {
		if limit == nil {
			continue
		}
		allowed := *limit - amount
		if account.PlanSpent-known.paid[i] <= allowed {
			continue
		}
		paid, stored, err := b.paidBefore(account, second-Spans[i].Seconds)
		if err != nil {
			return noWindow, err
		}
		if stored {
			known.second = second
			known.paid[i] = paid
			b.writer.windowStarts[account.UserID] = known
		}
		if account.PlanSpent-paid > allowed {
			return i, nil
		}
	}
	return noWindow, nil
}

// paidBefore gives what plans had paid for a user up to and in a second.
// Stored says that the figure holds even if the batch fails.
func (b *batch) paidBefore(account *totals, second int64) (paid money.Micros, stored bool, err error) {
	query := fmt.Sprintf(`SELECT plan_spent_before FROM usage_marks
		WHERE user_id = %d AND charged_second > %d ORDER BY charged_second LIMIT 1`, account.UserID, second)
	stored, err = b.readRow(query, (*int64)(&paid))
	if err != nil {
		return 0, false, err
	}
	if stored {
		return paid, true, nil
	}
	for _, pending := range b.marks {
		if pending.UserID == account.UserID && pending.ChargedSecond > second {
			return pending.PlanSpentBefore, false, nil
		}
	}
	return account.PlanSpent, false, nil
}
