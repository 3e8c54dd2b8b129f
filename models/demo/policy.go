package demo

import (
	"context"
	"errors"
	"time"

	"github.com/stile-console/stile/models/feature"
)

func seedPolicy(ctx context.Context, stage *Stage) error {
	stage.Clock.Ago(time.Hour)
	_, keyErr := stage.Policy.AddKey(ctx, "payments.checkout", "The new checkout of another program")
	_, changeErr := stage.Policy.Apply(ctx, feature.Change{
		Reason: "Open sign-up for the launch", States: map[string]string{"registration": "enabled", "payments.checkout": "coming_soon"},
	})
	_, inviteErr := stage.Accounts.Invite(ctx, "For a friend")
	scheduleErr := stage.Policy.ScheduleState(ctx, "payments.checkout", "enabled", time.Now().AddDate(0, 0, 7).Truncate(time.Hour), "Launch day")
	return errors.Join(keyErr, changeErr, inviteErr, scheduleErr)
}
