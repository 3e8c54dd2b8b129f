package ledger

import (
	"cmp"
	"encoding/json"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/stile-console/stile/internal/secret"
	"github.com/stile-console/stile/models/db"
)

const (
	openedColumns = "user_id,key_id,started_at,process_id,streamed,reserved," +
		"price_input,price_output,price_cache_read,price_cache_write,unpriced,underheld,plan_id,request_id,payer,api,model"
	closedColumns = "charged_second,channel_id,input_tokens,output_tokens,cache_read_tokens,cache_write_tokens," +
		"cost,estimated,latency_ms,state,ending,attempts,translation,charge_lines,upstream_cost"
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

func (b *batch) insertEvents() error {
	into := table{name: "usage_events", columns: openedColumns + "," + closedColumns}
	for chunk := range slices.Chunk(b.opened, rowsPerInsert) {
		if err := insert(b.connection, into, chunk, fillEvent); err != nil {
			return err
		}
		if err := b.askIDs(chunk); err != nil {
			return err
		}
	}
	return nil
}

// askIDs numbers the events of the last INSERT, whose ids follow each other.
// MySQL reports the first, and SQLite the last. A MySQL cluster may step by more than 1.
func (b *batch) askIDs(events []*Event) error {
	query := "SELECT LAST_INSERT_ID(), @@auto_increment_increment"
	if b.engine == db.SQLite {
		query = fmt.Sprintf("SELECT last_insert_rowid() - %d, 1", len(events)-1)
	}
	var first, step int64
	number := func() {
		for i, event := range events {
			event.ID = first + int64(i)*step
		}
	}
	return b.ask(query, number, &first, &step)
}

func (b *batch) growEvents() error { return b.updateEvents(b.grown, "payer,plan_id,reserved") }

func (b *batch) closeEvents() error { return b.updateEvents(b.closed, closedColumns) }

func (b *batch) updateEvents(events []*Event, changed string) error {
	into := table{name: "usage_events", columns: "id," + openedColumns + "," + closedColumns, replaced: changed}
	return insert(b.connection, into, events, func(v *values, event *Event) {
		// The row is there, so the text that it keeps need not be bound again.
		changes := *event
		changes.RequestID, changes.API, changes.Model = "", "", ""
		v.numbers(event.ID)
		fillEvent(v, &changes)
	})
}

func fillEvent(v *values, e *Event) {
	attempts, _ := json.Marshal(e.Attempts) // Numbers and text always encode.
	v.numbers(e.UserID, e.KeyID, int64(e.StartedAt), e.ProcessID, oneIf(e.Streamed), int64(e.Reserved))
	v.numbers(int64(e.Rates.Input), int64(e.Rates.Output), int64(e.Rates.CacheRead), int64(e.Rates.CacheWrite))
	v.numbers(oneIf(e.Unpriced), oneIf(e.Underheld), e.PlanID)
	v.texts(e.RequestID, string(e.Payer), e.API, e.Model)
	v.numbers(e.ChargedSecond, e.ChannelID, e.Input, e.Output, e.CacheRead, e.CacheWrite)
	v.numbers(int64(e.Cost), oneIf(e.Estimated), e.LatencyMS)
	v.texts(string(e.State), string(e.Ending), string(attempts))
	jsonOrNull(v, e.Translation, e.Translation == nil)
	jsonOrNull(v, e.ChargeLines, e.ChargeLines == nil)
	v.moneyOrNull(e.UpstreamCost)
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
	into := table{
		name: "usage_rollups", columns: "scope,start_second,detail_id,channel_id,model," + SumColumns,
		increased: SumColumns,
	}
	keys := slices.SortedFunc(maps.Keys(b.rollups), rollupKey.compare)
	return insert(b.connection, into, keys, func(v *values, key rollupKey) {
		sums := b.rollups[key]
		v.numbers(int64(key.scope), key.start, key.detail, key.channel)
		v.texts(key.model)
		v.numbers(sums.Calls, sums.Errors, int64(sums.Cost), int64(sums.PlanCost), int64(sums.BalanceCost))
		v.numbers(sums.InputTokens, sums.OutputTokens, sums.LatencyMS)
		sums.fill(v)
	})
}

func sortedValues[V any](byID map[int64]V) []V {
	rows := make([]V, 0, len(byID))
	for _, id := range slices.Sorted(maps.Keys(byID)) {
		rows = append(rows, byID[id])
	}
	return rows
}
