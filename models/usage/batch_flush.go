package usage

import (
	"encoding/json"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/stile-console/stile/internal/secret"
	"github.com/stile-console/stile/models/db"
)

const (
	openedColumns = "user_id,key_id,started_at,process_id,streamed,reserved,price_input,price_output,price_cache_read,price_cache_write,unpriced,request_id,payer,api,model"
	closedColumns = "charged_second,channel_id,input_tokens,output_tokens,cache_read_tokens,cache_write_tokens,cost,estimated,latency_ms,state,ending,attempts"
	sumColumns    = "calls,errors,cost,plan_cost,balance_cost,input_tokens,output_tokens,latency_ms"
)

// flush writes what the batch did. Rows go in the order of their keys, so that replicas do not deadlock.
func (b *batch) flush() error {
	for _, step := range []func() error{b.insertEvents, b.updateEvents, b.storeAccounts, b.storeMarks, b.storeEntries, b.storeKeys, b.storeResponses, b.storeRollups} {
		if err := step(); err != nil {
			return err
		}
	}
	return nil
}

func (b *batch) insertEvents() error {
	for chunk := range slices.Chunk(b.opened, rowsPerStatement) {
		if err := write(b.session, table{name: "usage_events", columns: openedColumns + "," + closedColumns}, chunk, fillEvent); err != nil {
			return err
		}
		// One statement's ids follow each other. MySQL reports the first, and SQLite the last. A MySQL cluster may step by more than 1.
		query := "SELECT LAST_INSERT_ID(), @@auto_increment_increment"
		if b.engine == db.SQLite {
			query = fmt.Sprintf("SELECT last_insert_rowid() - %d, 1", len(chunk)-1)
		}
		var first, step int64
		if err := b.ask(query, func() {
			for i, event := range chunk {
				event.ID = first + int64(i)*step
			}
		}, &first, &step); err != nil {
			return err
		}
	}
	return nil
}

func (b *batch) updateEvents() error {
	events := table{name: "usage_events", columns: "id," + openedColumns + "," + closedColumns, replaced: closedColumns}
	return write(b.session, events, b.closed, func(v *values, event *Event) {
		v.numbers(event.ID)
		fillEvent(v, event)
	})
}

func fillEvent(v *values, e *Event) {
	attempts, _ := json.Marshal(e.Attempts) // Numbers and text always encode.
	v.numbers(e.UserID, e.KeyID, int64(e.StartedAt), e.ProcessID, flag(e.Streamed), int64(e.Reserved),
		int64(e.Rates.Input), int64(e.Rates.Output), int64(e.Rates.CacheRead), int64(e.Rates.CacheWrite), flag(e.Unpriced))
	v.texts(e.RequestID, string(e.Payer), e.API, e.Model)
	v.numbers(e.ChargedSecond, e.ChannelID, e.Input, e.Output, e.CacheRead, e.CacheWrite, int64(e.Cost), flag(e.Estimated), e.LatencyMS)
	v.texts(string(e.State), string(e.Ending), string(attempts))
}

func (b *batch) storeAccounts() error {
	accounts := table{name: "usage_accounts", columns: accountColumns, replaced: strings.TrimPrefix(accountColumns, "user_id")}
	return write(b.session, accounts, sortedValues(b.accounts), fillAccount)
}

func fillAccount(v *values, a *totals) {
	v.numbers(a.UserID, int64(a.Balance), int64(a.Spent), int64(a.PlanSpent), int64(a.Reserved), int64(a.PlanReserved),
		int64(a.BalanceReserved), a.OpenCalls, a.LastSecond, a.LastEntry, a.CallsEntryDay)
}

func (b *batch) storeMarks() error {
	return write(b.session, table{name: "usage_marks", columns: "user_id,charged_second,spent_before,plan_spent_before"}, b.marks, func(v *values, m mark) {
		v.numbers(m.UserID, m.ChargedSecond, int64(m.SpentBefore), int64(m.PlanSpentBefore))
	})
}

func (b *batch) storeEntries() error {
	entries := table{name: "balance_entries", columns: "user_id,number,amount,balance,updated_at,kind,note", replaced: "balance,updated_at", increased: "amount"}
	keys := slices.SortedFunc(maps.Keys(b.entries), func(x, y [2]int64) int { return slices.Compare(x[:], y[:]) })
	return write(b.session, entries, keys, func(v *values, key [2]int64) {
		entry := b.entries[key]
		v.numbers(entry.UserID, entry.Number, int64(entry.Amount), int64(entry.Balance), int64(entry.UpdatedAt))
		v.texts(string(KindCalls), "")
	})
}

func (b *batch) storeKeys() error {
	keys := table{name: "usage_key_totals", columns: "key_id,spent,last_used_at", replaced: "last_used_at", increased: "spent"}
	return write(b.session, keys, sortedValues(b.keys), func(v *values, key KeyTotal) {
		v.numbers(key.KeyID, int64(key.Spent), int64(key.LastUsedAt))
	})
}

func (b *batch) storeResponses() error {
	responses := table{name: "usage_responses", columns: "user_id,created_second,channel_id,key_print,response_hash", replaced: "created_second,channel_id,key_print"}
	return write(b.session, responses, b.responses, func(v *values, response ownedResponse) {
		v.numbers(response.userID, response.second, response.ChannelID)
		v.texts(response.KeyPrint, secret.Hash(response.ID))
	})
}

// storeRollups runs last, since every replica waits for the site's rows.
func (b *batch) storeRollups() error {
	rollups := table{name: "usage_rollups", columns: "scope,start_second,detail_id,channel_id,model," + sumColumns, increased: sumColumns}
	return write(b.session, rollups, slices.SortedFunc(maps.Keys(b.rollups), rollupKey.compare), func(v *values, key rollupKey) {
		sums := b.rollups[key]
		v.numbers(key.scope, key.start, key.detail, key.channel)
		v.texts(key.model)
		v.numbers(sums.Calls, sums.Errors, int64(sums.Cost), int64(sums.PlanCost), int64(sums.BalanceCost), sums.InputTokens, sums.OutputTokens, sums.LatencyMS)
	})
}
