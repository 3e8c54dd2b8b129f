package ledger

import "github.com/stile-console/stile/internal/money"

func (b *batch) addHold(event *Event) {
	b.accounts[event.UserID].OpenCalls++
	b.moveHeld(event, event.Reserved)
}

func (b *batch) releaseHold(event *Event) {
	b.accounts[event.UserID].OpenCalls--
	b.moveHeld(event, -event.Reserved)
}

func (b *batch) moveHeld(event *Event, amount money.Micros) {
	account := b.accounts[event.UserID]
	account.Reserved += amount
	b.keyHolds[event.KeyID] += amount
	switch event.Payer {
	case PaidByPlan:
		account.PlanReserved += amount
	case PaidByBalance:
		account.BalanceReserved += amount
	}
}

// settle books an event that has ended, given the state in which it is stored.
// It does nothing the second time, so a batch whose outcome is unknown can safely be run again.
func (b *batch) settle(event *Event, stored State, response *Response, now Instant) (booked bool) {
	switch {
	case stored == Reserved:
		b.releaseHold(event)
	case stored == Expired && event.State != Expired:
		// An outage let the hold expire while its call still ran, so the error that was counted then is taken back.
		expired := Event{UserID: event.UserID, KeyID: event.KeyID, StartedAt: event.StartedAt, Model: event.Model}
		expired.Payer = event.Payer
		expired.PlanID = event.PlanID
		b.addToRollups(expired, Sums{Calls: -1, Errors: -1})
	default:
		return false
	}
	if event.State == Committed {
		b.charge(event, now)
	}
	b.addToRollups(*event, sumsOf(*event))
	if event.KeyID != NoKey {
		b.keys[event.KeyID] = KeyTotal{KeyID: event.KeyID, Spent: b.keys[event.KeyID].Spent + event.Charge, LastUsedAt: now}
	}
	if response != nil {
		b.responses = append(b.responses, ownedResponse{Response: *response, userID: event.UserID, second: now.second()})
	}
	return true
}

func (b *batch) addToRollups(event Event, sums Sums) {
	for _, key := range rollupKeys(event) {
		b.rollups[key] = b.rollups[key].Plus(sums)
	}
	if event.Payer == PaidByPlan && event.PlanID != NoPlan {
		key := planRollupKey(event)
		b.rollups[key] = b.rollups[key].Plus(sums)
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
	account.Spent += event.Charge
	if searches := event.ChargeLines.FreeSearches(); searches > 0 && !event.Unpriced {
		searches += b.freeSearches[event.Model].Searches
		b.freeSearches[event.Model] = FreeSearches{Model: event.Model, Searches: searches, LastSecond: now.second()}
	}
	account.PlanSpent += event.chargeTo(PaidByPlan)
	if event.chargeTo(PaidByBalance) != 0 {
		b.chargeBalance(account, event.Charge, now)
	}
}

func (b *batch) chargeBalance(account *totals, cost money.Micros, now Instant) {
	account.Balance -= cost
	if day := account.LastSecond / DaySeconds; account.CallsEntryDay != day {
		account.LastEntry++
		account.CallsEntryDay = day
	}
	key := entryKey{userID: account.UserID, number: account.LastEntry}
	b.entries[key] = Entry{
		UserID: account.UserID, Number: account.LastEntry,
		Amount: b.entries[key].Amount - cost, Balance: account.Balance, UpdatedAt: now,
	}
}
