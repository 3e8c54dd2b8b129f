package ledger

import (
	"fmt"
	"slices"
	"time"

	"github.com/stile-console/stile/internal/fault"
	"github.com/stile-console/stile/internal/phrase"
)

const noCallLimit = 0

// admission is the rules under which one call is admitted.
type admission struct {
	// plan is nil unless it pays for the call's models.
	plan *Plan
	// outsidePlan is a model of the call that the user's plan does not pay for.
	outsidePlan string
	// unlimited is for a user with no plan who is metered but never refused.
	unlimited bool
	maxCalls  int64
}

func (l *Ledger) admissionOf(coverage Coverage, request *Request) admission {
	if coverage.Plan == nil {
		return admission{unlimited: request.Root || (l.rules.SelfMode && !coverage.EverHadPlan)}
	}
	for _, model := range append([]string{request.Model}, request.OtherModels...) {
		if !coverage.Plan.PaysFor(model) {
			return admission{outsidePlan: model}
		}
	}
	return admission{plan: coverage.Plan}
}

// FirstPayer says who pays for a user's calls to a model while there is room.
func (l *Ledger) FirstPayer(coverage Coverage, root bool, model string) Payer {
	switch rules := l.admissionOf(coverage, &Request{Root: root, Model: model}); {
	case rules.unlimited:
		return PaidByNobody
	case rules.plan != nil:
		return PaidByPlan
	default:
		return PaidByBalance
	}
}

// errWindowFull stands in for a refusal whose details are worked out after the batch, so that nobody waits for them.
var errWindowFull = fault.New(fault.CodeRateLimited, "A spend window of your plan is full.")

// admit makes the hold of a call. A refusal is a fault, and leaves the batch as it was.
func (b *batch) admit(request Request, rules admission, now Instant) (*Event, error) {
	event, err := b.findHold(request, rules, now)
	if err != nil {
		return nil, err
	}
	b.addHold(event)
	b.opened = append(b.opened, event)
	return event, nil
}

// findHold gives the event with which a call would begin.
func (b *batch) findHold(request Request, rules admission, now Instant) (*Event, error) {
	if rules.maxCalls != noCallLimit && b.accounts[request.UserID].OpenCalls >= rules.maxCalls {
		return nil, waitForCalls("You may run %d calls at a time. Wait for one to end.", rules.maxCalls)
	}
	claims, err := b.claimsOf(request)
	if err != nil {
		return nil, err
	}
	found, err := b.findCover(request, rules, claims, now)
	if err != nil {
		return nil, err
	}
	if found.payer == noPayer {
		return nil, b.explainRefusal(request, rules, claims, now)
	}
	planID := NoPlan
	if found.payer == PaidByPlan {
		if err := b.checkRate(request.UserID, rules.plan, now); err != nil {
			return nil, err
		}
		planID = rules.plan.ID
	}
	return &Event{
		StartedAt: now, RequestID: request.RequestID, State: Reserved, ProcessID: b.writer.processID,
		UserID: request.UserID, KeyID: request.KeyID, Payer: found.payer, PlanID: planID, Reserved: found.amount,
		Underheld: !request.Streamed && found.amount < request.wholeHold(),
		API:       request.API, Model: request.Model, Streamed: request.Streamed,
		Rates: request.Rates.Plain(), heldRates: new(request.Rates), Unpriced: request.Unpriced,
	}, nil
}

// claimsOf lists the holds on which a call may start, the safest first.
func (b *batch) claimsOf(request Request) ([]claim, error) {
	// So that a plan's last cents are usable, a user's only call needs just one micro-dollar.
	small := claim{amount: request.smallHold(), ifAlone: 1}
	whole := request.wholeHold()
	if request.Streamed || whole == small.amount {
		return []claim{small}, nil
	}
	// A call that is not streamed cannot be stopped, so a user has only one that holds less than it may cost.
	claims := []claim{{amount: whole, ifAlone: whole}}
	taken, err := b.hasUnderheldCall(request.UserID)
	if err != nil || taken {
		return claims, err
	}
	return append(claims, small), nil
}

func (b *batch) hasUnderheldCall(userID int64) (bool, error) {
	if b.accounts[userID].OpenCalls == 0 {
		return false, nil
	}
	isOne := func(event *Event) bool { return event.UserID == userID && event.Underheld }
	if slices.ContainsFunc(b.opened, isOne) {
		return true, nil
	}
	// Adding zero keeps the search to the index of states: a user may have millions of events.
	query := fmt.Sprintf("SELECT id FROM usage_events WHERE state = 'reserved' AND user_id + 0 = %d AND underheld", userID)
	var id int64
	stored, err := b.readRow(query, &id)
	if err != nil {
		return false, err
	}
	return stored && !slices.ContainsFunc(b.closed, func(event *Event) bool { return event.ID == id }), nil
}

// explainRefusal names the limit that would refuse a call even if it were the user's only one.
func (b *batch) explainRefusal(request Request, rules admission, claims []claim, now Instant) error {
	account := b.accounts[request.UserID]
	amount := request.smallHold()
	key, err := b.keyRoom(request)
	if err != nil {
		return err
	}
	if amount > key.unspent {
		return Refuse(ReasonKeyCap, fault.New(fault.CodePaymentRequired,
			"This API key has %s left of its spend cap, and this call needs %s to start.", max(key.unspent, 0), amount))
	}
	if !rules.unlimited && amount > account.Balance {
		if rules.outsidePlan != "" {
			return Refuse(ReasonPlanModels, fault.New(fault.CodePaymentRequired,
				"Your plan does not pay for %q, and %s of your balance is free where this call needs %s to start. "+
					"Top up, or call a model of your plan.", rules.outsidePlan, max(account.freeBalance(), 0), amount))
		}
		if rules.plan == nil {
			return Refuse(ReasonBalance, fault.New(fault.CodePaymentRequired,
				"This call needs %s to start, and %s of your balance is free. Top up, or ask for fewer output tokens.",
				amount, max(account.freeBalance(), 0)))
		}
		full, err := b.windowLacking(account, rules.plan, 1, now)
		if err != nil {
			return err
		}
		if full != noWindow {
			return errWindowFull
		}
	}
	switch {
	case claims[len(claims)-1].amount > amount:
		return waitForCalls("Only one call that may cost more than you have left can run without streaming. " +
			"Wait for yours to end, stream this one, or ask for fewer output tokens.")
	case amount > key.free():
		return waitForCalls("Running calls have reserved what is left of this API key's spend cap. " +
			"Try again when they have ended.")
	default:
		return errCallsHoldAll
	}
}

var errCallsHoldAll = waitForCalls("Your running calls have reserved what you have left. Try again when they have ended.")

// waitForCalls refuses a call that only the user's others keep out.
func waitForCalls(text phrase.Text, args ...any) error {
	return Refuse(ReasonRunningCalls, fault.New(fault.CodeRateLimited, text, args...).After(time.Second))
}
