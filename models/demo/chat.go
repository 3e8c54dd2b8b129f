package demo

import (
	"context"
	"time"
)

// seedChat gives the first user a conversation with the echo upstream, which answers with the question.
func seedChat(ctx context.Context, stage *Stage) error {
	const question = "Is **Markdown** shown properly?\n\n- A list\n- With `code`\n\n```go\nfmt.Println(\"Hello\")\n```"
	stage.Clock.Ago(time.Hour)
	draft, err := stage.Chats.Draft(ctx, stage.Users[0].ID, 0, "echo", question)
	if err != nil {
		return err
	}
	answer, err := stage.Chats.Begin(ctx, draft, "")
	if err != nil {
		return err
	}
	answer.Content = question
	return stage.Chats.Finish(ctx, answer)
}
