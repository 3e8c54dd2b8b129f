package ledger

import "github.com/stile-console/stile/internal/fault"

// grow admits a running call afresh, as if its hold were not there. A refusal leaves the hold as it was.
func (b *batch) grow(event *Event, request Request, rules admission, now Instant) error {
	b.releaseHold(event)
	defer b.addHold(event)
	// The stream has used up its hold, so a plan's last cents are what is left beyond that.
	wanted := claim{amount: max(request.wholeHold(), event.Reserved), ifAlone: event.Reserved + 1}
	found, err := b.findCover(request, rules, []claim{wanted}, now)
	if err != nil {
		return err
	}
	if found.payer == noPayer {
		return withRunningCalls(b.explainStop(request, rules, wanted, now), b.accounts[event.UserID])
	}
	event.Payer = found.payer
	if found.payer == PaidByPlan {
		event.PlanID = rules.plan.ID
	}
	event.Reserved = found.amount
	b.grown = append(b.grown, event)
	return nil
}

// explainStop names the limit that a stream has reached.
func (b *batch) explainStop(request Request, rules admission, wanted claim, now Instant) error {
	key, err := b.keyRoom(request)
	if err != nil {
		return err
	}
	if wanted.amount > key.free() {
		return Refuse(ReasonKeyCap, fault.New(fault.CodePaymentRequired,
			"This call was stopped at the API key's spend cap of %s.", *request.KeyCap))
	}
	if rules.plan == nil {
		return Refuse(ReasonBalance, fault.New(fault.CodePaymentRequired,
			"This call was stopped because your balance has run out. Top up to go on."))
	}
	account := b.accounts[request.UserID]
	full, err := b.windowLacking(account, rules.plan, wanted.ofPlan(account), now)
	if err != nil {
		return err
	}
	return Refuse(ReasonWindow, fault.New(fault.CodeRateLimited,
		"This call was stopped at the %s that your plan allows in %s.", *rules.plan.limits()[full], Spans[full].Name))
}

func withRunningCalls(err error, account *totals) error {
	refusal, refused := RefusalIn(err)
	if !refused || account.OpenCalls == 0 {
		return err
	}
	counted := fault.New(refusal.Fault.Code, "%s What your other running calls have reserved counts too.", refusal.Fault.Message)
	return Refuse(refusal.Reason, counted)
}
