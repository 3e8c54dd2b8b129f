package usage

import (
	"fmt"
	"time"

	"github.com/stile-console/stile/internal/fault"
	"github.com/stile-console/stile/internal/money"
)

// terms are the rules under which one call is admitted.
type terms struct {
	plan *Plan
	// unlimited is for a user with no plan who is metered but never refused.
	unlimited bool
	maxCalls  int64
}

func (s *Store) termsOf(coverage Coverage, root bool) terms {
	return terms{plan: coverage.Plan, unlimited: coverage.Plan == nil && (root || (s.rules.SelfMode && !coverage.EverHadPlan))}
}

// errWindowFull stands in for a refusal whose details are worked out after the batch, so that nobody waits for them.
var errWindowFull = fault.New(fault.CodeRateLimited, "A spend window of your plan is full.")

// open reserves a call. A refusal is a fault, and leaves the batch as it was.
func (b *batch) open(request Request, terms terms, now Instant) (*Event, error) {
	account, amount := b.accounts[request.UserID], request.Rates.Cost(request.Estimate)
	if terms.maxCalls > 0 && account.OpenCalls >= terms.maxCalls {
		return nil, fault.New(fault.CodeRateLimited, "You may run %d calls at a time. Wait for one to end.", terms.maxCalls).After(time.Second)
	}
	if err := b.checkKeyCap(request, amount); err != nil {
		return nil, err
	}
	payer, err := b.findPayer(account, terms, amount, now.second())
	if err != nil {
		return nil, err
	}
	event := &Event{
		StartedAt: now, RequestID: request.RequestID, State: Reserved, Model: request.Model, UserID: request.UserID, KeyID: request.KeyID, Payer: payer,
		ProcessID: b.ledger.processID, API: request.API, Streamed: request.Streamed, Reserved: amount, Rates: request.Rates, Unpriced: request.Unpriced,
	}
	b.hold(event, 1)
	b.opened = append(b.opened, event)
	return event, nil
}

func (b *batch) checkKeyCap(request Request, amount money.Micros) error {
	if request.KeyCap == nil {
		return nil
	}
	load, err := b.keyLoad(request.KeyID)
	if err == nil && load+amount > *request.KeyCap {
		return fault.New(fault.CodePaymentRequired, "This API key has %s left of its spend cap, and this call may cost up to %s.", max(*request.KeyCap-load, 0), amount)
	}
	return err
}

func (b *batch) findPayer(account *totals, terms terms, amount money.Micros, second int64) (Payer, error) {
	if terms.unlimited {
		return PaidByNobody, nil
	}
	if terms.plan != nil {
		if fits, err := b.fitsPlan(account, terms.plan, amount, second); fits || err != nil {
			return PaidByPlan, err
		}
	}
	switch free := account.Balance - account.BalanceReserved; {
	case free >= amount:
		return PaidByBalance, nil
	case terms.plan != nil:
		return "", errWindowFull
	default:
		return "", fault.New(fault.CodePaymentRequired, "This call may cost up to %s, and %s of your balance is free. Top up, or ask for fewer output tokens.", amount, max(free, 0))
	}
}

// room gives how much of a window may be committed for a call still to fit. So that a plan's last cents are usable, a user's only call needs just one micro-dollar.
func room(account *totals, limit, amount money.Micros) money.Micros {
	if account.OpenCalls == 0 {
		amount = min(amount, 1)
	}
	return limit - account.PlanReserved - amount
}

// floors remembers what a user's plans had paid when each window began. Windows only move on, so an old floor
// errs towards refusing: a call that fits above it needs no look-up.
type floors struct {
	second int64
	paid   [len(spans)]money.Micros
}

func (b *batch) fitsPlan(account *totals, plan *Plan, amount money.Micros, second int64) (bool, error) {
	known := b.ledger.floors[account.UserID]
	if known.second > second {
		known = floors{}
	}
	for i, limit := range plan.limits() {
		if limit == nil || account.PlanSpent-known.paid[i] <= room(account, *limit, amount) {
			continue
		}
		paid, stored, err := b.paidBefore(account, second-spans[i].seconds)
		if err != nil {
			return false, err
		}
		if stored {
			known.second, known.paid[i] = second, paid
			b.ledger.floors[account.UserID] = known
		}
		if account.PlanSpent-paid > room(account, *limit, amount) {
			return false, nil
		}
	}
	return true, nil
}

// paidBefore gives what plans had paid for a user up to and in a second. Stored says that the figure holds even if the batch fails.
func (b *batch) paidBefore(account *totals, second int64) (paid money.Micros, stored bool, err error) {
	query := fmt.Sprintf("SELECT plan_spent_before FROM usage_marks WHERE user_id = %d AND charged_second > %d ORDER BY charged_second LIMIT 1", account.UserID, second)
	if err := b.each(query, func() { stored = true }, (*int64)(&paid)); stored || err != nil {
		return paid, stored, err
	}
	for _, pending := range b.marks {
		if pending.UserID == account.UserID && pending.ChargedSecond > second {
			return pending.PlanSpentBefore, false, nil
		}
	}
	return account.PlanSpent, false, nil
}
