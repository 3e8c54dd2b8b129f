package audit

import (
	"encoding/json"
	"maps"
	"slices"
)

// Change is one field of an event, as JSON text. An empty side means that the field was not there.
type Change struct {
	Field, Before, After string
}

// Changes lists the fields that differ between before and after.
func (e Event) Changes() []Change {
	before, after := fieldsOf(e.BeforeJSON), fieldsOf(e.AfterJSON)
	all := maps.Clone(before)
	maps.Copy(all, after)
	var changes []Change
	for _, field := range slices.Sorted(maps.Keys(all)) {
		if was, is := string(before[field]), string(after[field]); was != is {
			changes = append(changes, Change{Field: field, Before: was, After: is})
		}
	}
	return changes
}

// fieldsOf treats anything but an object as one field with no name.
func fieldsOf(text string) map[string]json.RawMessage {
	var fields map[string]json.RawMessage
	if json.Unmarshal([]byte(text), &fields) != nil || fields == nil {
		return map[string]json.RawMessage{"": json.RawMessage(text)}
	}
	return fields
}
