package ledger

import (
	"slices"

	"github.com/stile-console/stile/internal/fault"
	"github.com/stile-console/stile/internal/money"
	"github.com/stile-console/stile/models/db"
)

// batch is one transaction of the writer.
// It locks the totals that it needs, works on them in memory, and writes each table once.
type batch struct {
	*connection
	writer   *writer
	accounts map[int64]*totals

	opened, grown, closed []*Event
	marks                 []mark
	entries               map[entryKey]Entry
	keys                  map[int64]KeyTotal
	rollups               map[rollupKey]Sums
	responses             []ownedResponse
	freeSearches          map[string]FreeSearches
	// recentCalls are those from before the batch.
	recentCalls map[int64]recentCalls
	// keyLoads has what was spent and held on a capped key before the batch, and keyHolds how its holds moved since.
	keyLoads map[int64]keyLoad
	keyHolds map[int64]money.Micros
}

type entryKey struct{ userID, number int64 }

func newBatch(c *connection, w *writer) *batch {
	return &batch{
		connection:   c,
		writer:       w,
		accounts:     map[int64]*totals{},
		entries:      map[entryKey]Entry{},
		keys:         map[int64]KeyTotal{},
		rollups:      map[rollupKey]Sums{},
		freeSearches: map[string]FreeSearches{},
		recentCalls:  map[int64]recentCalls{},
		keyLoads:     map[int64]keyLoad{},
		keyHolds:     map[int64]money.Micros{},
	}
}

// storedHold is what the books have of an event that is under way. Its hold may have grown since the call got it.
type storedHold struct {
	state    State
	payer    Payer
	planID   int64
	reserved money.Micros
}

func (h storedHold) copyTo(event *Event) {
	event.Payer = h.payer
	event.PlanID = h.planID
	event.Reserved = h.reserved
}

func holdOf(event *Event) storedHold {
	return storedHold{event.State, event.Payer, event.PlanID, event.Reserved}
}

func (b *batch) apply(ops []*operation) error {
	if len(ops) == 0 {
		return nil
	}
	var userIDs, eventIDs []int64
	for _, op := range ops {
		if op.kind == settling || op.kind == growing {
			userIDs = append(userIDs, op.event.UserID)
			eventIDs = append(eventIDs, op.event.ID)
		} else {
			userIDs = append(userIDs, op.request.UserID)
		}
	}
	holds, err := b.lock(userIDs, eventIDs)
	if err != nil {
		return err
	}
	now := InstantOf(b.writer.db.Now())
	for kind := settling; kind <= trying; kind++ {
		for _, op := range ops {
			if op.kind != kind {
				continue
			}
			op.err = b.applyOne(op, holds, now)
			if op.err != nil && fault.From(op.err) == nil {
				return op.err
			}
		}
	}
	return nil
}

func (b *batch) applyOne(op *operation, holds map[int64]storedHold, now Instant) (err error) {
	switch op.kind {
	case holding:
		op.event, err = b.admit(*op.request, op.admission, now)
		return err
	case trying:
		op.event, err = b.findHold(*op.request, op.admission, now)
		return err
	}
	stored := holds[op.event.ID]
	stored.copyTo(op.event)
	switch {
	case op.kind == growing && stored.state == Reserved:
		err = b.grow(op.event, *op.request, op.admission, now)
	case op.kind == settling && b.settle(op.event, stored.state, op.response, now):
		b.closed = append(b.closed, op.event)
	default:
		return nil
	}
	holds[op.event.ID] = holdOf(op.event)
	return err
}

// lock reads the users' totals, and keeps every other writer from them until the batch ends.
// It then gives the holds of some of their events, which therefore cannot change.
func (b *batch) lock(userIDs, eventIDs []int64) (map[int64]storedHold, error) {
	slices.Sort(userIDs)
	userIDs = slices.Compact(userIDs)
	if err := b.askTotals(userIDs); err != nil {
		return nil, err
	}
	holds, err := b.askHolds(eventIDs)
	if err != nil {
		return nil, err
	}
	if err := b.send(); err != nil {
		return nil, err
	}
	if len(b.accounts) == len(userIDs) {
		return holds, nil
	}
	missing := slices.DeleteFunc(userIDs, func(id int64) bool { return b.accounts[id] != nil })
	return holds, b.createTotals(missing)
}

func (b *batch) createTotals(userIDs []int64) error {
	into := table{name: "usage_accounts", columns: totalsColumns, replaced: "user_id"}
	err := insert(b.connection, into, userIDs, func(v *values, id int64) { fillTotals(v, &totals{UserID: id}) })
	if err != nil {
		return err
	}
	if err := b.askTotals(userIDs); err != nil {
		return err
	}
	return b.send()
}

func (b *batch) askTotals(userIDs []int64) error {
	query := "SELECT " + totalsColumns + " FROM usage_accounts WHERE user_id IN " + idList(userIDs)
	if b.engine == db.MySQL {
		query += " FOR UPDATE"
	}
	var row totals
	// Scanning into a named integer type would go through text.
	return b.ask(query, func() { b.accounts[row.UserID] = new(row) },
		&row.UserID, (*int64)(&row.Balance), (*int64)(&row.Spent), (*int64)(&row.PlanSpent),
		(*int64)(&row.Reserved), (*int64)(&row.PlanReserved), (*int64)(&row.BalanceReserved),
		&row.OpenCalls, &row.LastSecond, &row.LastEntry, &row.CallsEntryDay)
}

// askHolds gives a map that is filled once send returns.
func (b *batch) askHolds(eventIDs []int64) (map[int64]storedHold, error) {
	holds := make(map[int64]storedHold, len(eventIDs))
	if len(eventIDs) == 0 {
		return holds, nil
	}
	var id int64
	var row storedHold
	query := "SELECT id,state,payer,plan_id,reserved FROM usage_events WHERE id IN " + idList(eventIDs)
	return holds, b.ask(query, func() { holds[id] = row },
		&id, (*string)(&row.state), (*string)(&row.payer), &row.planID, (*int64)(&row.reserved))
}
