package feature

import (
	"cmp"
	"context"
	"time"

	"gorm.io/gorm"

	"github.com/stile-console/stile/internal/check"
	"github.com/stile-console/stile/internal/fault"
	"github.com/stile-console/stile/models/audit"
	"github.com/stile-console/stile/models/db"
)

const (
	maxMessageLength = 500
	maxOpenSchedules = 100
)

// ScheduleKind is what a schedule does.
type ScheduleKind string

// The kinds.
const (
	StateChange       ScheduleKind = "state"
	MaintenanceWindow ScheduleKind = "maintenance"
)

// ScheduleStatus is how far a schedule has come. Only a window is ever running.
type ScheduleStatus string

// The statuses.
const (
	Waiting   ScheduleStatus = "waiting"
	Running   ScheduleStatus = "running"
	Done      ScheduleStatus = "done"
	Cancelled ScheduleStatus = "cancelled"
)

// Schedule is a change of state at a set time, or a maintenance window.
type Schedule struct {
	ID         int64        `json:"id"`
	Kind       ScheduleKind `json:"kind"`
	Capability Key          `json:"capability,omitempty"`
	State      State        `json:"state,omitempty"`
	// Message is shown to users for a window, and kept as the reason for a change of state.
	Message   string         `json:"message"`
	StartsAt  time.Time      `json:"starts_at"`
	EndsAt    *time.Time     `json:"ends_at"`
	Status    ScheduleStatus `json:"status"`
	CreatedBy string         `json:"created_by"`
	// Replaced holds the mode and message rows that a running window puts back at its end.
	Replaced map[string]string `json:"-" gorm:"column:replaced_json;serializer:json"`
}

// TableName names the table for GORM.
func (Schedule) TableName() string { return "policy_schedules" }

// ScheduleState plans a change of state.
func (s *Store) ScheduleState(ctx context.Context, key, state string, at time.Time, reason string) error {
	row, keyErr := s.Policy().Find("capability", key)
	parsed, stateErr := ParseState("state", state)
	if err := cmp.Or(keyErr, stateErr, check.Line("reason", &reason, 150)); err != nil {
		return err
	}
	if row.Source.IsLock() {
		return fault.Blame("capability", lockedFault(row))
	}
	return s.addSchedule(ctx, Schedule{Kind: StateChange, Capability: row.Key, State: parsed, Message: reason, StartsAt: at})
}

// ScheduleMaintenance plans a window, which users are told of from now on.
func (s *Store) ScheduleMaintenance(ctx context.Context, start, end time.Time, message string) error {
	if err := check.Paragraphs("message", &message, maxMessageLength); err != nil {
		return err
	}
	if !end.After(start) {
		return fault.Invalid("ends_at", "The end must come after the start.")
	}
	return s.addSchedule(ctx, Schedule{Kind: MaintenanceWindow, Message: message, StartsAt: start, EndsAt: &end})
}

func (s *Store) addSchedule(ctx context.Context, schedule Schedule) error {
	if !schedule.StartsAt.After(s.db.Now()) {
		return fault.Invalid("starts_at", "Choose a time in the future.")
	}
	schedule.Status, schedule.CreatedBy, schedule.Replaced = Waiting, audit.ActorOf(ctx).Name, map[string]string{}
	_, err := s.edit(ctx, Edit{}, func(d *draft) error {
		open, err := openSchedules(d.tx.DB)
		if err != nil {
			return err
		}
		if len(open) >= maxOpenSchedules {
			return fault.Conflict("You can have at most %d open schedules.", maxOpenSchedules)
		}
		for _, other := range open {
			if schedule.EndsAt != nil && other.EndsAt != nil && schedule.StartsAt.Before(*other.EndsAt) && other.StartsAt.Before(*schedule.EndsAt) {
				return fault.Conflict("This overlaps another maintenance window.").At("starts_at")
			}
		}
		created := schedule
		if err := d.tx.Create(&created).Error; err != nil {
			return err
		}
		return audit.Record(d.tx, "schedule.create", created.ID, nil, created)
	})
	return err
}

// CancelSchedule drops a schedule. A window that is running ends now.
func (s *Store) CancelSchedule(ctx context.Context, id int64) error {
	_, err := s.edit(ctx, Edit{Reason: "Schedule cancelled"}, func(d *draft) error {
		before, err := db.ByID[Schedule](d.tx.Where("status IN ?", []ScheduleStatus{Waiting, Running}), id)
		if err != nil {
			return err
		}
		schedule := before
		d.finish(&schedule, Cancelled)
		if err := d.tx.Store(&schedule); err != nil {
			return err
		}
		return audit.Record(d.tx, "schedule.cancel", id, before, schedule)
	})
	return err
}

func openSchedules(query *gorm.DB) ([]Schedule, error) {
	return db.All[Schedule](query.Where("status IN ?", []ScheduleStatus{Waiting, Running}).Order("starts_at, id"))
}
