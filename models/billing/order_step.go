package billing

import (
	"time"

	"github.com/stile-console/stile/internal/money"
	"github.com/stile-console/stile/models/audit"
	"github.com/stile-console/stile/models/db"
	"github.com/stile-console/stile/models/ledger"
	"github.com/stile-console/stile/models/plan"
)

// StepKind says what happened to an order or its money.
type StepKind string

// Money arrives, and then goes one of three ways.
const (
	StepPaid      StepKind = "paid"
	StepToBalance StepKind = "to_balance"
	StepToTerm    StepKind = "to_term"
	StepHeld      StepKind = "held"
)

// Money leaves through the payment service, and is taken back from where it went, as far as it is still there.
const (
	StepRefunded    StepKind = "refunded"
	StepDisputed    StepKind = "disputed"
	StepFromTerm    StepKind = "from_term"
	StepFromBalance StepKind = "from_balance"
	// StepFromWithheld is covered by what was not given back when the term ended.
	StepFromWithheld StepKind = "from_withheld"
	StepUnrecovered  StepKind = "unrecovered"
	// StepReinstated is disputed money that came back, and StepRestored what the buyer gets again for it.
	StepReinstated StepKind = "reinstated"
	StepRestored   StepKind = "restored"
)

// The other steps. The note of a StepFlagged is the flag, and that of a StepClosed the status.
const (
	StepFlagged StepKind = "flagged"
	StepClosed  StepKind = "closed"
	// StepSettled has what root credited to the balance, which may be nothing.
	StepSettled StepKind = "settled"
	// These two are not stored: they are read from the term, and their note is its ending.
	StepTermCredited  StepKind = "term_credited"
	StepTermForfeited StepKind = "term_forfeited"
)

// Step is one thing that happened to an order or its money.
type Step struct {
	ID      int64        `json:"-"`
	OrderID int64        `json:"-"`
	Kind    StepKind     `json:"kind"`
	Dollars money.Micros `json:"usd_micros" gorm:"column:usd_micros"`
	// Amount is what passed through the payment service, in millionths of the order's currency.
	Amount    money.Micros `json:"amount_micros" gorm:"column:amount_micros"`
	Note      string       `json:"note"`
	Actor     string       `json:"actor"`
	CreatedAt time.Time    `json:"created_at"`
}

// TableName names the table for GORM.
func (Step) TableName() string { return "order_steps" }

// orderChange changes one order under the lock, and notes each step.
type orderChange struct {
	tx    *db.Tx
	plans *plan.Store
	*Order
}

// changeOrder stores what work does to an order, with a row in the audit log.
func (s *Store) changeOrder(tx *db.Tx, action string, id int64, work func(c orderChange) error) (Order, error) {
	return audit.Edit(tx, action, id, func(order *Order) error {
		return work(orderChange{tx: tx, plans: s.needs.Plans, Order: order})
	})
}

func (c orderChange) note(step Step) error {
	step.OrderID = c.ID
	step.Actor = audit.ActorOf(c.tx.Context()).Name
	step.CreatedAt = c.tx.Now
	return c.tx.Create(&step).Error
}

// noteAmount notes a step, unless it moved nothing.
func (c orderChange) noteAmount(kind StepKind, dollars money.Micros) error {
	if dollars == 0 {
		return nil
	}
	return c.note(Step{Kind: kind, Dollars: dollars})
}

func (c orderChange) flag(flag Flag) error {
	c.Flag = flag
	return c.note(Step{Kind: StepFlagged, Note: string(flag)})
}

func (c orderChange) close(status Status) error {
	c.Status = status
	return c.note(Step{Kind: StepClosed, Note: string(status)})
}

// post changes the buyer's balance, with a line that names the order.
func (c orderChange) post(kind ledger.Kind, dollars money.Micros) error {
	_, err := ledger.Credit(c.tx, ledger.BalanceChange{UserID: *c.UserID, Amount: dollars, Kind: kind, Note: c.Number})
	return err
}

// sums adds up the order's steps so far, by kind.
func (c orderChange) sums() (map[StepKind]money.Micros, error) {
	steps, err := db.All[Step](c.tx.Where("order_id = ?", c.ID))
	if err != nil {
		return nil, err
	}
	sums := map[StepKind]money.Micros{}
	for _, step := range steps {
		sums[step.Kind] += step.Dollars
	}
	return sums, nil
}
