package feature

import (
	"context"
	"maps"
	"time"

	"github.com/stile-console/stile/internal/check"
	"github.com/stile-console/stile/models/audit"
	"github.com/stile-console/stile/models/db"
)

// Tick refreshes the policy and fires the schedules that are due, in their order. Every replica may call it.
func (s *Store) Tick(ctx context.Context) error {
	if err := s.Refresh(ctx); err != nil {
		return err
	}
	for _, seen := range s.Policy().Schedules {
		if !seen.isDue(s.db.Now()) {
			continue
		}
		actor := audit.Actor{Name: check.Clip("schedule by "+seen.CreatedBy, 80)}
		var edit Edit
		if seen.Kind == StateChange {
			edit.Reason = seen.Message
		}
		if _, err := s.edit(audit.WithActor(ctx, actor), edit, func(d *draft) error { return d.fire(seen.ID) }); err != nil {
			return err
		}
	}
	return nil
}

func (s Schedule) isDue(now time.Time) bool {
	return (s.Status == Waiting && !now.Before(s.StartsAt)) || (s.Status == Running && !now.Before(*s.EndsAt))
}

// fire reads the schedule again under the policy's lock, which is what makes it fire once.
func (d *draft) fire(id int64) error {
	schedule, err := db.ByID[Schedule](d.tx.DB, id)
	if err != nil || !schedule.isDue(d.tx.Now) {
		return err
	}
	switch {
	case schedule.Kind == StateChange:
		if row, exists := d.policy.Row(schedule.Capability); exists {
			d.setState(row, schedule.State)
		}
		schedule.Status = Done
	case d.tx.Now.Before(*schedule.EndsAt):
		d.startWindow(&schedule)
	default:
		d.finish(&schedule, Done)
	}
	return d.tx.Store(&schedule)
}

func (d *draft) startWindow(window *Schedule) {
	window.Status, window.Replaced = Running, map[string]string{}
	for _, name := range []string{modeName, messageName} {
		if value, stored := d.rows[name]; stored {
			window.Replaced[name] = value
		}
	}
	d.setMode(Maintenance)
	d.put(messageName, window.Message, "")
}

// finish closes a schedule, and puts back what a running window replaced unless the mode has been changed since.
func (d *draft) finish(schedule *Schedule, status ScheduleStatus) {
	if schedule.Status == Running && d.policy.Mode == Maintenance {
		delete(d.rows, modeName)
		delete(d.rows, messageName)
		maps.Copy(d.rows, schedule.Replaced)
	}
	schedule.Status = status
}
