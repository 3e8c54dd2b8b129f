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

	opened, closed []*Event
	marks          []mark
	entries        map[entryKey]Entry
	keys           map[int64]KeyTotal
	rollups        map[rollupKey]Sums
	responses      []ownedResponse
	// keyLoads has what was spent and held on a capped key before the batch, and keyHolds how its holds moved since.
	keyLoads, keyHolds map[int64]money.Micros
}

type entryKey struct{ userID, number int64 }

func newBatch(c *connection, w *writer) *batch {
	return &batch{
		connection: c,
		writer:     w,
		accounts:   map[int64]*totals{},
		entries:    map[entryKey]Entry{},
		keys:       map[int64]KeyTotal{},
		rollups:    map[rollupKey]Sums{},
		keyLoads:   map[int64]money.Micros{},
		keyHolds:   map[int64]money.Micros{},
	}
}

// apply settles first, so that the room this frees is there for the holds.
func (b *batch) apply(ops []*operation) error {
	if len(ops) == 0 {
		return nil
	}
	var userIDs, eventIDs []int64
	for _, op := range ops {
		if op.settles() {
			userIDs = append(userIDs, op.event.UserID)
			eventIDs = append(eventIDs, op.event.ID)
		} else {
			userIDs = append(userIDs, op.request.UserID)
		}
	}
	states, err := b.lock(userIDs, eventIDs)
	if err != nil {
		return err
	}
	now := InstantOf(b.writer.db.Now())
	for _, op := range ops {
		if !op.settles() {
			continue
		}
		if booked := b.settle(op.event, states[op.event.ID], op.response, now); booked {
			states[op.event.ID] = op.event.State
			b.closed = append(b.closed, op.event)
		}
	}
	for _, op := range ops {
		if op.settles() {
			continue
		}
		op.event, op.err = b.admit(*op.request, op.admission, now)
		if op.err != nil && fault.From(op.err) == nil {
			return op.err
		}
	}
	return nil
}

// lock reads the users' totals, and keeps every other writer from them until the batch ends.
// It then gives the states of some of their events, which therefore cannot change.
func (b *batch) lock(userIDs, eventIDs []int64) (map[int64]State, error) {
	slices.Sort(userIDs)
	userIDs = slices.Compact(userIDs)
	if err := b.askTotals(userIDs); err != nil {
		return nil, err
	}
	states, err := b.askStates(eventIDs)
	if err != nil {
		return nil, err
	}
	if err := b.send(); err != nil {
		return nil, err
	}
	if len(b.accounts) == len(userIDs) {
		return states, nil
	}
	missing := slices.DeleteFunc(userIDs, func(id int64) bool { return b.accounts[id] != nil })
	return states, b.createTotals(missing)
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

// askStates gives a map that is filled once send returns.
func (b *batch) askStates(eventIDs []int64) (map[int64]State, error) {
	states := make(map[int64]State, len(eventIDs))
	if len(eventIDs) == 0 {
		return states, nil
	}
	var id int64
	var state string
	query := "SELECT id,state FROM usage_events WHERE id IN " + idList(eventIDs)
	return states, b.ask(query, func() { states[id] = State(state) }, &id, &state)
}
