package ledger

import (
	"encoding/json"
	"slices"

	"github.com/stile-console/stile/models/db"
)

// An event's columns come in groups, and a command leaves out a group in which every row has the defaults.
// SQLite spends more on parsing a value than on storing it.
const (
	heldColumns = "user_id,key_id,started_at,process_id,streamed,reserved,price_input,price_output," +
		"price_cache_read,price_cache_write,unpriced,underheld,plan_id,request_id,payer,api,model"
	endedColumns = ",charged_second,channel_id,input_tokens,output_tokens,cache_read_tokens,cache_write_tokens," +
		"cost,estimated,latency_ms,ending,attempts"
	nullableColumns = ",translation,charge_lines,upstream_cost"
)

// eventGroups says which groups some events need beside heldColumns and their state.
type eventGroups struct{ ended, nullable bool }

func groupsOf(events []*Event) eventGroups {
	var groups eventGroups
	for _, e := range events {
		groups.ended = groups.ended || e.State != Reserved
		groups.nullable = groups.nullable || e.Translation != nil || e.ChargeLines != nil || e.UpstreamCost != nil
	}
	return groups
}

func (g eventGroups) columns() string {
	columns := "state"
	if g.ended {
		columns += endedColumns
	}
	if g.nullable {
		columns += nullableColumns
	}
	return columns
}

func fillHeld(v *values, e *Event) {
	v.numbers(e.UserID, e.KeyID, int64(e.StartedAt), e.ProcessID, oneIf(e.Streamed), int64(e.Reserved))
	v.numbers(int64(e.Rates.Input), int64(e.Rates.Output), int64(e.Rates.CacheRead), int64(e.Rates.CacheWrite))
	v.numbers(oneIf(e.Unpriced), oneIf(e.Underheld), e.PlanID)
	v.texts(e.RequestID, string(e.Payer), e.API, e.Model)
}

func (g eventGroups) fill(v *values, e *Event) {
	v.texts(string(e.State))
	if g.ended {
		attempts, _ := json.Marshal(e.Attempts) // Numbers and text always encode.
		v.numbers(e.ChargedSecond, e.ChannelID, e.Input, e.Output, e.CacheRead, e.CacheWrite)
		v.numbers(int64(e.Charge), oneIf(e.Estimated), e.LatencyMS)
		v.texts(string(e.Ending), string(attempts))
	}
	if g.nullable {
		jsonOrNull(v, e.Translation, e.Translation == nil)
		jsonOrNull(v, e.ChargeLines, e.ChargeLines == nil)
		v.moneyOrNull(e.UpstreamCost)
	}
}

func (b *batch) insertEvents() error {
	groups := groupsOf(b.opened)
	into := table{name: "usage_events", columns: heldColumns + "," + groups.columns()}
	fill := func(v *values, event *Event) {
		fillHeld(v, event)
		groups.fill(v, event)
	}
	for chunk := range slices.Chunk(b.opened, rowsPerInsert) {
		if err := insert(b.connection, into, chunk, fill); err != nil {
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
	var first, step int64
	number := func() {
		for i, event := range events {
			event.ID = first + int64(i)*step
		}
	}
	if b.engine == db.SQLite {
		first = b.lastID - int64(len(events)-1)
		step = 1
		number()
		return nil
	}
	return b.ask("SELECT LAST_INSERT_ID(), @@auto_increment_increment", number, &first, &step)
}

func (b *batch) growEvents() error {
	return b.upsertEvents(b.grown, eventGroups{}, "payer,plan_id,reserved")
}

func (b *batch) closeEvents() error {
	groups := groupsOf(b.closed)
	if b.engine == db.MySQL {
		return b.upsertEvents(b.closed, groups, groups.columns())
	}
	// SQLite can take a list of the changed values alone, which it parses in half the time.
	return updateByID(b.connection, "usage_events", groups.columns(), b.closed, func(v *values, event *Event) {
		v.numbers(event.ID)
		groups.fill(v, event)
	})
}

// upsertEvents changes stored events with one command on either engine.
func (b *batch) upsertEvents(events []*Event, groups eventGroups, changed string) error {
	into := table{name: "usage_events", columns: "id," + heldColumns + "," + groups.columns(), replaced: changed}
	return insert(b.connection, into, events, func(v *values, event *Event) {
		// The row is there, so the text that it keeps need not be bound again.
		changes := *event
		changes.RequestID, changes.API, changes.Model = "", "", ""
		v.numbers(event.ID)
		fillHeld(v, &changes)
		groups.fill(v, &changes)
	})
}
