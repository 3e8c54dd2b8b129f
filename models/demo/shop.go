package demo

import (
	"context"
	"errors"
	"time"

	"github.com/stile-console/stile/internal/money"
	"github.com/stile-console/stile/models/billing"
	"github.com/stile-console/stile/models/feature"
	"github.com/stile-console/stile/models/support"
)

func seedBilling(ctx context.Context, stage *Stage) error {
	stage.Clock.Ago(3 * 24 * time.Hour)
	transfer, err := stage.Billing.CreateMethod(ctx, billing.MethodInput{Method: billing.Method{
		Name: "Bank transfer", Kind: billing.Manual, Enabled: true, Currency: "EUR", Rate: 92 * money.Cent,
		Instructions: "This is a demo, so **send nothing**. Sign in as root and approve the order.",
	}})
	if err != nil {
		return err
	}
	checkout := billing.Checkout{MethodID: transfer.ID}
	paid, paidErr := stage.Billing.OrderTopUp(ctx, stage.Users[0], 25*money.Dollar, checkout)
	stage.Clock.Ago(5 * time.Hour)
	_, pendingErr := stage.Billing.OrderTopUp(ctx, stage.Users[0], 10*money.Dollar, checkout)
	codes, codesErr := stage.Billing.CreateCodes(ctx, billing.Batch{Name: "Welcome", Dollars: 5 * money.Dollar, Count: new(int64(5))})
	if err := errors.Join(paidErr, pendingErr, codesErr); err != nil {
		return err
	}
	_, err = stage.Billing.Redeem(ctx, stage.Users[1], codes.Items[0].Text, false)
	if err != nil {
		return err
	}
	_, err = stage.Billing.Approve(ctx, paid.ID)
	return err
}

func seedSupport(ctx context.Context, stage *Stage) error {
	stage.Clock.Ago(26 * time.Hour)
	_, pinnedErr := stage.Support.CreateAnnouncement(ctx, support.AnnouncementInput{
		Title: "Welcome to the demo", Published: true, Pinned: true,
		Body: "Everything here is made up, and goes when the demo stops. Calls are answered by the built-in **echo** upstream.",
	})
	_, draftErr := stage.Support.CreateAnnouncement(ctx, support.AnnouncementInput{Title: "New prices next month", Body: "- Cheaper cached input\n- A larger team plan"})
	answered, openErr := stage.Support.Open(ctx, stage.Users[0], "Which format does my client need?", support.Post{
		Body: "My client shows no entries after I paste the link.", Files: []support.File{{Name: "client.log", Data: []byte("profile: 0 entries\n")}},
	})
	stage.Clock.Ago(2 * time.Hour)
	_, waitingErr := stage.Support.Open(ctx, stage.Users[1], "Can I have a larger quota?", support.Post{Body: "I run out before the end of each cycle."})
	if err := errors.Join(pinnedErr, draftErr, openErr, waitingErr); err != nil {
		return err
	}
	return stage.Support.Reply(ctx, support.Party{User: stage.Root, Staff: true}, answered.ID, support.Post{Body: "Use the import button for your client on the Nodes page."})
}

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
