package billing

import (
	"context"

	"github.com/stile-console/stile/internal/check"
	"github.com/stile-console/stile/internal/fault"
	"github.com/stile-console/stile/internal/money"
	"github.com/stile-console/stile/models/ledger"
	"github.com/stile-console/stile/models/plan"
)

// Refund is root's word that they sent money back by themselves.
type Refund struct {
	// Amount is in millionths of the order's currency. Left out, it is all that has not gone back yet.
	Amount *money.Micros `json:"amount_micros"`
	Note   string        `json:"note"`
	// RefundedBefore is what root saw as refunded. It keeps a double click from recording a part twice.
	RefundedBefore *money.Micros `json:"refunded_micros"`
}

// Refundable is what of a paid order has not gone back, in its currency.
func (o Order) Refundable() money.Micros {
	if o.Status != Paid {
		return 0
	}
	return max(o.Amount-o.Refunded-o.Disputed, 0)
}

// dollarsGone is what has gone back through the payment service, at the order's rate.
func (o Order) dollarsGone() money.Micros {
	return o.Dollars.Share(int64(o.Refunded+o.Disputed), int64(o.Amount))
}

// RecordRefund takes back what a refunded payment gave. It sends no money.
func (s *Store) RecordRefund(ctx context.Context, id int64, refund Refund) (Order, error) {
	if err := check.Line("note", &refund.Note, maxNoteLength); err != nil {
		return Order{}, err
	}
	return s.writeOrder(ctx, "order.refund", id, func(c orderChange) error {
		if refund.RefundedBefore != nil && *refund.RefundedBefore != c.Refunded {
			return fault.Stale()
		}
		left := c.Refundable()
		if left == 0 {
			return fault.Conflict("This order is unpaid, or all of its money has gone back already.")
		}
		amount := left
		check.Assign(&amount, refund.Amount)
		if amount <= 0 || amount > left {
			return fault.Invalid("amount_micros", "Enter an amount above 0 and up to %s.", c.InCurrency(left))
		}
		if amount == left {
			c.Flag = NoFlag
		}
		return c.refundUpTo(c.Refunded+amount, refund.Note)
	})
}

// refundUpTo raises the sum of the order's refunds. An older, smaller sum changes nothing.
func (c orderChange) refundUpTo(total money.Micros, note string) error {
	if total <= c.Refunded {
		return nil
	}
	step := Step{Kind: StepRefunded, Amount: total - c.Refunded, Note: note}
	goneBefore := c.dollarsGone()
	c.Refunded = total
	return c.takeBack(step, c.dollarsGone()-goneBefore)
}

// setDisputed sets what the order's disputes have withdrawn.
func (c orderChange) setDisputed(total money.Micros) error {
	withdrawn := total - c.Disputed
	goneBefore := c.dollarsGone()
	c.Disputed = total
	switch {
	case withdrawn > 0:
		return c.takeBack(Step{Kind: StepDisputed, Amount: withdrawn}, c.dollarsGone()-goneBefore)
	case withdrawn < 0:
		return c.restore(Step{Kind: StepReinstated, Amount: -withdrawn, Dollars: goneBefore - c.dollarsGone()})
	default:
		return nil
	}
}

// takeBack follows money that left. It removes the days that the money paid for, and then takes from the balance
// what the order put there, even if the balance goes below zero. What was used up of a term is the shop's loss.
func (c orderChange) takeBack(cause Step, owed money.Micros) error {
	cause.Dollars = owed
	if err := c.note(cause); err != nil || owed == 0 {
		return err
	}
	sums, err := c.sums()
	if err != nil {
		return err
	}
	onBalance := sums[StepToBalance] + sums[StepSettled] + sums[StepRestored] - sums[StepFromBalance]
	if onBalance == 0 && sums[StepHeld] > 0 {
		return nil
	}
	var term plan.PaidTerm
	if sums[StepToTerm] > 0 {
		found, err := c.term(c.tx.DB)
		if err != nil {
			return err
		}
		check.Assign(&term, found)
	}
	fromTerm, err := c.takeFromTerm(term, owed)
	if err != nil {
		return err
	}
	fromBalance, err := c.takeFromBalance(min(owed-fromTerm, onBalance+term.Credited))
	if err != nil {
		return err
	}
	if term.Ending == plan.Unrecorded {
		return c.flag(CreditUnknown)
	}
	rest := owed - fromTerm - fromBalance
	withheld := min(rest, term.Forfeited-sums[StepFromWithheld])
	if err := c.noteAmount(StepFromWithheld, withheld); err != nil {
		return err
	}
	return c.noteAmount(StepUnrecovered, rest-withheld)
}

// takeFromTerm gives what the removed days were worth. The zero term has none.
func (c orderChange) takeFromTerm(term plan.PaidTerm, owed money.Micros) (money.Micros, error) {
	if term.ID == 0 {
		return 0, nil
	}
	taken, err := c.plans.TakeBack(c.tx, term, owed)
	if err != nil || !term.IsOpen(c.tx.Now) {
		return 0, err
	}
	return taken, c.note(Step{Kind: StepFromTerm, Dollars: taken})
}

// takeFromBalance writes a line of the statement even for nothing, so that the buyer sees why a term got shorter.
func (c orderChange) takeFromBalance(dollars money.Micros) (money.Micros, error) {
	if c.UserID == nil {
		return 0, nil
	}
	if err := c.post(ledger.KindReversal, -dollars); err != nil {
		return 0, err
	}
	return dollars, c.noteAmount(StepFromBalance, dollars)
}

// restore follows disputed money that came back. What was taken for it goes to the balance, removed days too.
func (c orderChange) restore(cause Step) error {
	if err := c.note(cause); err != nil {
		return err
	}
	sums, err := c.sums()
	if err != nil {
		return err
	}
	owed := sums[StepFromTerm] + sums[StepFromBalance] - sums[StepRestored] - c.dollarsGone()
	if owed <= 0 || c.UserID == nil {
		return nil
	}
	if err := c.post(ledger.KindReversal, owed); err != nil {
		return err
	}
	return c.noteAmount(StepRestored, owed)
}
