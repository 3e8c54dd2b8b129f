package ledger

import (
	"cmp"
	"maps"
	"slices"
	"strings"

	"github.com/stile-console/stile/internal/secret"
)

// flush writes what the batch did. Rows go in the order of their keys, so that replicas do not deadlock.
func (b *batch) flush() error {
	// A batch of refusals writes nothing, however many a client that retries may cause.
	if len(b.opened)+len(b.grown)+len(b.closed) == 0 {
		return nil
	}
	steps := []func() error{
		b.insertEvents, b.growEvents, b.closeEvents, b.storeTotals, b.storeMarks,
		b.storeEntries, b.storeKeys, b.storeResponses, b.storeFreeSearches, b.storeRollups,
	}
	for _, step := range steps {
		if err := step(); err != nil {
			return err
		}
	}
	return nil
}

func (b *batch) storeTotals() error {
	into := table{name: "usage_accounts", columns: totalsColumns, replaced: strings.TrimPrefix(totalsColumns, "user_id")}
	return insert(b.connection, into, sortedValues(b.accounts), fillTotals)
}

func fillTotals(v *values, t *totals) {
	v.numbers(t.UserID, int64(t.Balance), int64(t.Spent), int64(t.PlanSpent))
	v.numbers(int64(t.Reserved), int64(t.PlanReserved), int64(t.BalanceReserved))
	v.numbers(t.OpenCalls, t.LastSecond, t.LastEntry, t.CallsEntryDay)
}

func (b *batch) storeMarks() error {
	into := table{name: "usage_marks", columns: "user_id,charged_second,spent_before,plan_spent_before"}
	return insert(b.connection, into, b.marks, func(v *values, m mark) {
		v.numbers(m.UserID, m.ChargedSecond, int64(m.SpentBefore), int64(m.PlanSpentBefore))
	})
}

func (b *batch) storeEntries() error {
	into := table{
		name: "balance_entries", columns: "user_id,number,amount,balance,updated_at,kind,note",
		replaced: "balance,updated_at", increased: "amount",
	}
	entries := slices.SortedFunc(maps.Values(b.entries), func(x, y Entry) int {
		return cmp.Or(cmp.Compare(x.UserID, y.UserID), cmp.Compare(x.Number, y.Number))
	})
	return insert(b.connection, into, entries, func(v *values, entry Entry) {
		v.numbers(entry.UserID, entry.Number, int64(entry.Amount), int64(entry.Balance), int64(entry.UpdatedAt))
		v.texts(string(KindCalls), "")
	})
}

func (b *batch) storeKeys() error {
	into := table{
		name: "usage_key_totals", columns: "key_id,spent,last_used_at",
		replaced: "last_used_at", increased: "spent",
	}
	return insert(b.connection, into, sortedValues(b.keys), func(v *values, key KeyTotal) {
		v.numbers(key.KeyID, int64(key.Spent), int64(key.LastUsedAt))
	})
}

func (b *batch) storeResponses() error {
	into := table{
		name: "usage_responses", columns: "user_id,created_second,channel_id,key_print,response_hash",
		replaced: "created_second,channel_id,key_print",
	}
	return insert(b.connection, into, b.responses, func(v *values, response ownedResponse) {
		v.numbers(response.userID, response.second, response.ChannelID)
		v.texts(response.KeyPrint, secret.Hash(response.ID))
	})
}

// storeRollups runs last, since every replica waits for the site's rows.
func (b *batch) storeRollups() error {
	keys := slices.SortedFunc(maps.Keys(b.rollups), rollupKey.compare)
	hasCosts := slices.ContainsFunc(keys, func(key rollupKey) bool { return b.rollups[key].CostSums != CostSums{} })
	summed := columnsOfSums(hasCosts)
	into := table{
		name: "usage_rollups", columns: "scope,start_second,detail_id,channel_id,model," + summed,
		increased: summed,
	}
	return insert(b.connection, into, keys, func(v *values, key rollupKey) {
		sums := b.rollups[key]
		v.numbers(int64(key.scope), key.start, key.detail, key.channel)
		v.texts(key.model)
		v.numbers(sums.Calls, sums.Errors, int64(sums.Charge), int64(sums.PlanCharge), int64(sums.BalanceCharge))
		v.numbers(sums.InputTokens, sums.OutputTokens, sums.LatencyMS)
		if hasCosts {
			sums.fill(v)
		}
	})
}

func sortedValues[V any](byID map[int64]V) []V {
	rows := make([]V, 0, len(byID))
	for _, id := range slices.Sorted(maps.Keys(byID)) {
		rows = append(rows, byID[id])
	}
	return rows
}
