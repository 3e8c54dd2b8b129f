package admin

import (
	"time"

	"github.com/stile-console/stile/handlers/web"
	"github.com/stile-console/stile/internal/fault"
	view "github.com/stile-console/stile/views/admin"
)

const schedulesPath = settingsPath + "/schedules"

// ScheduleList shows what is planned.
func ScheduleList(c *web.Context) error { return c.Show(view.SchedulesPage()) }

// ScheduleState plans a change of state.
func ScheduleState(c *web.Context) error {
	form := c.Form()
	start := requiredTime(form, "starts_at")
	if err := form.Err(); err != nil {
		return err
	}
	if err := c.Policy.ScheduleState(c.Ctx, form.Text("capability"), form.Text("state"), start, form.Text("reason")); err != nil {
		return err
	}
	return c.Done(schedulesPath, "Scheduled.")
}

// ScheduleMaintenance plans a maintenance window.
func ScheduleMaintenance(c *web.Context) error {
	form := c.Form()
	start, end := requiredTime(form, "starts_at"), requiredTime(form, "ends_at")
	if err := form.Err(); err != nil {
		return err
	}
	if err := c.Policy.ScheduleMaintenance(c.Ctx, start, end, form.Text("message")); err != nil {
		return err
	}
	return c.Done(schedulesPath, "Scheduled.")
}

// ScheduleCancel drops a schedule.
func ScheduleCancel(c *web.Context) error {
	if err := c.Policy.CancelSchedule(c.Ctx, c.ID("id")); err != nil {
		return err
	}
	return c.Done(schedulesPath, "Cancelled.")
}

func requiredTime(form *web.Input, name string) time.Time {
	moment := form.Time(name)
	if moment == nil {
		form.Fail(fault.Invalid(name, "This is required."))
		return time.Time{}
	}
	return *moment
}
