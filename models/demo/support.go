package demo

import (
	"context"
	"errors"
	"time"

	"github.com/stile-console/stile/models/support"
)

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
