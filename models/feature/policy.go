package feature

import (
	"slices"

	"github.com/stile-console/stile/internal/check"
	"github.com/stile-console/stile/internal/phrase"
)

// Policy is an immutable snapshot of everything that a decision needs.
type Policy struct {
	Version    int64
	Baseline   Baseline
	Mode       Mode
	ModeSource Source
	// Message is what root tells users during maintenance.
	Message string
	// Rows has the built-in capabilities, then root's own by name.
	Rows []Row
	// Schedules has those that wait or run, soonest first.
	Schedules []Schedule
	// Warnings describes the stored rows that could not be read.
	Warnings []phrase.Message

	index map[Key]int
}

// Row is a capability with what is in force for it.
type Row struct {
	Capability
	// Description is root's own, for a key of their own.
	Description string
	State       State
	Source      Source
	Audience    Audience
	// OpenToView and OpenToMutate are its places on the two maintenance allowlists.
	OpenToView, OpenToMutate bool
}

// Row finds a capability.
func (p *Policy) Row(key Key) (Row, bool) {
	position, found := p.index[key]
	if !found {
		return Row{}, false
	}
	return p.Rows[position], true
}

// Find finds a capability by a typed key, and names the valid ones if there is none.
func (p *Policy) Find(field, text string) (Row, error) {
	key := Key(text)
	if err := check.OneOf(field, &key, p.Keys(func(Row) bool { return true })...); err != nil {
		return Row{}, err
	}
	return p.Rows[p.index[key]], nil
}

// Keys lists the keys of the rows that pass a test. The result is never nil.
func (p *Policy) Keys(keep func(Row) bool) []Key {
	keys := []Key{}
	for _, row := range p.Rows {
		if keep(row) {
			keys = append(keys, row.Key)
		}
	}
	return keys
}

// Allowlist lists the capabilities that stay open for an action during maintenance.
func (p *Policy) Allowlist(action Action) []Key {
	return p.Keys(func(row Row) bool { return row.openInMaintenance(action) })
}

// AsksEntitlements reports whether any decision depends on a user's entitlements. If none does, they need not be loaded.
func (p *Policy) AsksEntitlements() bool {
	return slices.ContainsFunc(p.Rows, func(row Row) bool { return row.Audience == Entitled })
}

// Window gives the maintenance window with a status that comes soonest.
func (p *Policy) Window(status ScheduleStatus) (Schedule, bool) {
	for _, schedule := range p.Schedules {
		if schedule.Kind == MaintenanceWindow && schedule.Status == status {
			return schedule, true
		}
	}
	return Schedule{}, false
}
