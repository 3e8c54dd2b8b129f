package usage

import (
	"fmt"
	"maps"
	"slices"

	"github.com/stile-console/stile/internal/money"
	"github.com/stile-console/stile/models/db"
)

const accountColumns = "user_id,balance,spent,plan_spent,reserved,plan_reserved,balance_reserved,open_calls,last_second,last_entry,calls_entry_day"

// batch is one transaction of the ledger. It locks the accounts it needs, works on them in memory, and writes each table once.
type batch struct {
	*session
	ledger   *Ledger
	accounts map[int64]*totals

	opened, closed []*Event
	marks          []mark
	entries        map[[2]int64]Entry
	keys           map[int64]KeyTotal
	rollups        map[rollupKey]Sums
	responses      []ownedResponse
	// keyLoads has what was spent and reserved on a capped key before the batch, and keyHolds how each key's reservations moved since.
	keyLoads, keyHolds map[int64]money.Micros
}

type ownedResponse struct {
	Response
	userID, second int64
}

func newBatch(s *session, ledger *Ledger) *batch {
	return &batch{
		session: s, ledger: ledger, accounts: map[int64]*totals{}, entries: map[[2]int64]Entry{},
		keys: map[int64]KeyTotal{}, rollups: map[rollupKey]Sums{}, keyLoads: map[int64]money.Micros{}, keyHolds: map[int64]money.Micros{},
	}
}

// lock reads the users' accounts, and keeps every other writer from them until the batch ends.
// It then gives the states of some of their events, which therefore cannot change.
func (b *batch) lock(userIDs, eventIDs []int64) (map[int64]State, error) {
	slices.Sort(userIDs)
	userIDs = slices.Compact(userIDs)
	if err := b.readAccounts(userIDs); err != nil {
		return nil, err
	}
	states := make(map[int64]State, len(eventIDs))
	if len(eventIDs) > 0 {
		var id int64
		var state string
		if err := b.ask("SELECT id,state FROM usage_events WHERE id IN "+idList(eventIDs), func() { states[id] = State(state) }, &id, &state); err != nil {
			return nil, err
		}
	}
	if err := b.send(); err != nil || len(b.accounts) == len(userIDs) {
		return states, err
	}
	return states, b.openAccounts(userIDs)
}

func (b *batch) openAccounts(userIDs []int64) error {
	missing := slices.DeleteFunc(userIDs, func(id int64) bool { return b.accounts[id] != nil })
	err := write(b.session, table{name: "usage_accounts", columns: accountColumns, replaced: "user_id"}, missing, func(v *values, id int64) {
		fillAccount(v, &totals{UserID: id})
	})
	if err != nil {
		return err
	}
	if err := b.readAccounts(missing); err != nil {
		return err
	}
	return b.send()
}

func (b *batch) readAccounts(userIDs []int64) error {
	query := "SELECT " + accountColumns + " FROM usage_accounts WHERE user_id IN " + idList(userIDs)
	if b.engine == db.MySQL {
		query += " FOR UPDATE"
	}
	var a totals
	// Scanning into a named integer type would go through text.
	return b.ask(query, func() { b.accounts[a.UserID] = new(a) },
		&a.UserID, (*int64)(&a.Balance), (*int64)(&a.Spent), (*int64)(&a.PlanSpent), (*int64)(&a.Reserved), (*int64)(&a.PlanReserved),
		(*int64)(&a.BalanceReserved), &a.OpenCalls, &a.LastSecond, &a.LastEntry, &a.CallsEntryDay)
}

// hold adds an event's reservation to its account, or with sign -1 takes it off.
func (b *batch) hold(event *Event, sign int64) {
	account, amount := b.accounts[event.UserID], money.Micros(sign)*event.Reserved
	account.OpenCalls += sign
	account.Reserved += amount
	b.keyHolds[event.KeyID] += amount
	switch event.Payer {
	case PaidByPlan:
		account.PlanReserved += amount
	case PaidByBalance:
		account.BalanceReserved += amount
	}
}

// close books an event that has ended, given the state in which it is stored.
// It does nothing the second time, so a batch whose outcome is unknown can safely be run again.
func (b *batch) close(event *Event, stored State, response *Response, now Instant) (booked bool) {
	switch {
	case stored == Reserved:
		b.hold(event, -1)
	case stored == Expired && event.State != Expired:
		// An outage let the reservation expire while its call still ran.
		b.roll(Event{UserID: event.UserID, KeyID: event.KeyID, StartedAt: event.StartedAt, Model: event.Model}, Sums{Calls: -1, Errors: -1})
	default:
		return false
	}
	if event.State == Committed {
		b.charge(event, now)
	}
	b.roll(*event, sumsOf(*event))
	if event.KeyID != 0 {
		b.keys[event.KeyID] = KeyTotal{KeyID: event.KeyID, Spent: b.keys[event.KeyID].Spent + event.Cost, LastUsedAt: now}
	}
	if response != nil {
		b.responses = append(b.responses, ownedResponse{*response, event.UserID, now.second()})
	}
	if event.ID != 0 {
		b.closed = append(b.closed, event)
	}
	return true
}

func (b *batch) roll(event Event, sums Sums) {
	for _, key := range rollupKeys(event) {
		b.rollups[key] = b.rollups[key].plus(sums)
	}
}

func (b *batch) charge(event *Event, now Instant) {
	account := b.accounts[event.UserID]
	// Marks stay in order even where replicas' clocks disagree.
	if now.second() > account.LastSecond {
		account.LastSecond = now.second()
		b.marks = append(b.marks, mark{account.UserID, account.LastSecond, account.Spent, account.PlanSpent})
	}
	event.ChargedSecond = account.LastSecond
	account.Spent += event.Cost
	account.PlanSpent += event.costTo(PaidByPlan)
	if event.costTo(PaidByBalance) == 0 {
		return
	}
	account.Balance -= event.Cost
	if day := account.LastSecond / daySeconds; account.CallsEntryDay != day {
		account.LastEntry, account.CallsEntryDay = account.LastEntry+1, day
	}
	key := [2]int64{account.UserID, account.LastEntry}
	b.entries[key] = Entry{UserID: account.UserID, Number: account.LastEntry, Amount: b.entries[key].Amount - event.Cost, Balance: account.Balance, UpdatedAt: now}
}

// keyLoad gives what is spent and reserved on a key, this batch included.
func (b *batch) keyLoad(keyID int64) (money.Micros, error) {
	load, known := b.keyLoads[keyID]
	if !known {
		query := fmt.Sprintf(`SELECT COALESCE((SELECT spent FROM usage_key_totals WHERE key_id = %[1]d), 0)
			+ (SELECT COALESCE(SUM(reserved), 0) FROM usage_events WHERE state = 'reserved' AND key_id = %[1]d)`, keyID)
		if err := b.each(query, func() {}, (*int64)(&load)); err != nil {
			return 0, err
		}
		b.keyLoads[keyID] = load
	}
	return load + b.keyHolds[keyID] + b.keys[keyID].Spent, nil
}

func sortedValues[V any](byID map[int64]V) []V {
	rows := make([]V, 0, len(byID))
	for _, id := range slices.Sorted(maps.Keys(byID)) {
		rows = append(rows, byID[id])
	}
	return rows
}
