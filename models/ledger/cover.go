package ledger

import (
	"fmt"
	"math"

	"github.com/stile-console/stile/internal/money"
)

const noPayer Payer = ""

// claim is an amount that a call wants to hold.
type claim struct {
	amount money.Micros
	// ifAlone is enough for a plan's windows to have left, if the user has no other call.
	ifAlone money.Micros
}

// cover is a claim that a payer has room for.
type cover struct {
	payer  Payer
	amount money.Micros
}

// findCover gives the first claim that the first possible payer and the key's cap have room for, or else noPayer.
func (b *batch) findCover(request Request, rules admission, claims []claim, now Instant) (cover, error) {
	key, err := b.keyRoom(request)
	if err != nil {
		return cover{}, err
	}
	for _, payer := range [...]Payer{PaidByNobody, PaidByPlan, PaidByBalance} {
		for _, wanted := range claims {
			pays, err := b.pays(payer, b.accounts[request.UserID], rules, wanted, now)
			if err != nil {
				return cover{}, err
			}
			if pays && wanted.amount <= key.free() {
				return cover{payer: payer, amount: wanted.amount}, nil
			}
		}
	}
	return cover{payer: noPayer}, nil
}

func (b *batch) pays(payer Payer, account *totals, rules admission, wanted claim, now Instant) (bool, error) {
	switch {
	case payer == PaidByNobody:
		return rules.unlimited, nil
	case payer == PaidByBalance:
		return wanted.amount <= account.freeBalance(), nil
	case rules.plan == nil:
		return false, nil
	}
	full, err := b.windowLacking(account, rules.plan, wanted.ofPlan(account), now)
	return full == noWindow, err
}

// ofPlan gives what a plan's windows must have unspent, the user's other holds included.
func (c claim) ofPlan(account *totals) money.Micros {
	if account.OpenCalls == 0 {
		return min(c.amount, c.ifAlone)
	}
	return account.PlanReserved + c.amount
}

// keyLoad is what is spent and held on a key.
type keyLoad struct{ spent, held money.Micros }

// keyRoom is what a key's cap has left.
type keyRoom struct{ unspent, held money.Micros }

func (r keyRoom) free() money.Micros { return r.unspent - r.held }

// keyRoom counts this batch too.
func (b *batch) keyRoom(request Request) (keyRoom, error) {
	if request.KeyCap == nil {
		return keyRoom{unspent: math.MaxInt64}, nil
	}
	keyID := request.KeyID
	load, known := b.keyLoads[keyID]
	if !known {
		query := fmt.Sprintf(`SELECT COALESCE((SELECT spent FROM usage_key_totals WHERE key_id = %[1]d), 0),
			(SELECT COALESCE(SUM(reserved), 0) FROM usage_events WHERE state = 'reserved' AND key_id = %[1]d)`, keyID)
		if _, err := b.readRow(query, (*int64)(&load.spent), (*int64)(&load.held)); err != nil {
			return keyRoom{}, err
		}
		b.keyLoads[keyID] = load
	}
	return keyRoom{unspent: *request.KeyCap - load.spent - b.keys[keyID].Spent, held: load.held + b.keyHolds[keyID]}, nil
}
