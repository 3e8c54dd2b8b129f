package ledger

import (
	"fmt"
	"time"

	"github.com/stile-console/stile/internal/fault"
	"github.com/stile-console/stile/internal/money"
)

const noCallLimit = 0

// admission is the rules under which one call is admitted.
type admission struct {
	plan *Plan
	// unlimited is for a user with no plan who is metered but never refused.
	unlimited bool
	maxCalls  int64
}

func (l *Ledger) admissionOf(coverage Coverage, root bool) admission {
	exempt := root || (l.rules.SelfMode && !coverage.EverHadPlan)
	return admission{plan: coverage.Plan, unlimited: coverage.Plan == nil && exempt, maxCalls: noCallLimit}
}

// errWindowFull stands in for a refusal whose details are worked out after the batch, so that nobody waits for them.
var errWindowFull = fault.New(fault.CodeRateLimited, "A spend window of your plan is full.")

// admit makes the hold of a call. A refusal is a fault, and leaves the batch as it was.
func (b *batch) admit(request Request, rules admission, now Instant) (*Event, error) {
	account := b.accounts[request.UserID]
	amount := request.Rates.Cost(request.Estimate)
	if rules.maxCalls != noCallLimit && account.OpenCalls >= rules.maxCalls {
		refusal := fault.New(fault.CodeRateLimited, "You may run %d calls at a time. Wait for one to end.", rules.maxCalls)
		return nil, refusal.After(time.Second)
	}
	if err := b.checkKeyCap(request, amount); err != nil {
		return nil, err
	}
	payer, err := b.findPayer(account, rules, amount, now.second())
	if err != nil {
		return nil, err
	}
	event := &Event{
		StartedAt: now, RequestID: request.RequestID, State: Reserved, ProcessID: b.writer.processID,
		UserID: request.UserID, KeyID: request.KeyID, Payer: payer, Reserved: amount,
		API: request.API, Model: request.Model, Streamed: request.Streamed,
		Rates: request.Rates, Unpriced: request.Unpriced,
	}
	b.addHold(event)
	b.opened = append(b.opened, event)
	return event, nil
}

func (b *batch) checkKeyCap(request Request, amount money.Micros) error {
	if request.KeyCap == nil {
		return nil
	}
	load, err := b.keyLoad(request.KeyID)
	if err != nil {
		return err
	}
	if left := *request.KeyCap - load; amount > left {
		return fault.New(fault.CodePaymentRequired,
			"This API key has %s left of its spend cap, and this call may cost up to %s.", max(left, 0), amount)
	}
	return nil
}

// keyLoad gives what is spent and held on a key, this batch included.
func (b *batch) keyLoad(keyID int64) (money.Micros, error) {
	load, known := b.keyLoads[keyID]
	if !known {
		query := fmt.Sprintf(`SELECT COALESCE((SELECT spent FROM usage_key_totals WHERE key_id = %[1]d), 0)
			+ (SELECT COALESCE(SUM(reserved), 0) FROM usage_events WHERE state = 'reserved' AND key_id = %[1]d)`, keyID)
		if _, err := b.readAmount(query, &load); err != nil {
			return 0, err
		}
		b.keyLoads[keyID] = load
	}
	return load + b.keyHolds[keyID] + b.keys[keyID].Spent, nil
}

func (b *batch) findPayer(account *totals, rules admission, amount money.Micros, second int64) (Payer, error) {
	if rules.unlimited {
		return PaidByNobody, nil
	}
	if rules.plan != nil {
		fits, err := b.fitsPlan(account, rules.plan, amount, second)
		if err != nil {
			return "", err
		}
		if fits {
			return PaidByPlan, nil
		}
	}
	free := account.freeBalance()
	if free >= amount {
		return PaidByBalance, nil
	}
	if rules.plan != nil {
		return "", errWindowFull
	}
	return "", fault.New(fault.CodePaymentRequired,
		"This call may cost up to %s, and %s of your balance is free. Top up, or ask for fewer output tokens.",
		amount, max(free, 0))
}
