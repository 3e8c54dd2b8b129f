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

func (b *batch) fitsPlan(account *totals, plan *Plan, amount money.Micros, second int64) (bool, error) {
	known := b.writer.windowStarts[account.UserID]
	if known.second > second {
		// The clock was set back.
		known = windowStarts{}
	}
	for i, limit := range plan.limits() {
		if limit == nil {
			continue
		}
		allowed := allowedSpend(account, *limit, amount)
		if account.PlanSpent-known.paid[i] <= allowed {
			continue
		}
		paid, stored, err := b.paidBefore(account, second-Spans[i].Seconds)
		if err != nil {
			return false, err
		}
		if stored {
			known.second = second
			known.paid[i] = paid
			b.writer.windowStarts[account.UserID] = known
		}
		if account.PlanSpent-paid > allowed {
			return false, nil
		}
	}
	return true, nil
}

// allowedSpend gives how much of a window may be spent for a call still to fit.
// So that a plan's last cents are usable, a user's only call needs just one micro-dollar.
func allowedSpend(account *totals, limit, amount money.Micros) money.Micros {
	if account.OpenCalls == 0 {
		amount = min(amount, 1)
	}
	return limit - account.PlanReserved - amount
}

// paidBefore gives what plans had paid for a user up to and in a second.
// Stored says that the figure holds even if the batch fails.
func (b *batch) paidBefore(account *totals, second int64) (paid money.Micros, stored bool, err error) {
	query := fmt.Sprintf(`SELECT plan_spent_before FROM usage_marks
		WHERE user_id = %d AND charged_second > %d ORDER BY charged_second LIMIT 1`, account.UserID, second)
	stored, err = b.readAmount(query, &paid)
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
