package console

import (
	"cmp"
	"encoding/json"
	"errors"
	"strings"
	"time"

	"github.com/stile-console/stile/handlers/web"
	"github.com/stile-console/stile/internal/fault"
	"github.com/stile-console/stile/models/chat"
	"github.com/stile-console/stile/models/relay"
	view "github.com/stile-console/stile/views/console"
	"github.com/stile-console/stile/views/ui"
)

const (
	// An answer is rendered again after renderEvery, and later still the longer it is. Between renderings its text is appended as it is.
	renderEvery     = 100 * time.Millisecond
	renderWaitEach  = 20 * time.Microsecond
	chatSendTimeout = time.Minute
)

// chatUpdate is one line of the reply to the chat's script.
type chatUpdate struct {
	// Path and Question come first, once the turn is stored.
	Path     string `json:"path,omitempty"`
	Question string `json:"question,omitempty"`
	Answer   string `json:"answer,omitempty"`
	Text     string `json:"text,omitempty"`
	Done     bool   `json:"done,omitempty"`
}

// chatTurn is an answer on its way. Nothing is stored before its first text, so a refused question stays in its box.
type chatTurn struct {
	c        *web.Context
	draft    chat.Conversation
	answer   chat.Message
	text     strings.Builder
	rendered time.Time
	// err is why the turn stopped taking text.
	err error
}

// ChatSend asks a model, and streams its answer. Without a script, the page loads once the answer is whole.
func ChatSend(c *web.Context) error {
	form := c.Form()
	if err := form.Err(); err != nil {
		return err
	}
	draft, err := c.Chats.Draft(c.Ctx, c.User.ID, c.ID("id"), form.Text("model"), form.Text("content"))
	if err != nil {
		return err
	}
	turn := &chatTurn{c: c, draft: draft}
	err = c.Relay.Converse(c.Ctx, c.User, draft, turn.take)
	return turn.finish(cmp.Or(turn.err, err))
}

func (t *chatTurn) take(text string) error {
	if t.answer.ID == 0 {
		if t.err = t.begin(); t.err != nil {
			return t.err
		}
	}
	if t.text.Len()+len(text) > chat.MaxAnswerBytes {
		t.err = fault.New(fault.CodeTooLarge, "The answer grew too long, and was cut off.")
		return t.err
	}
	t.text.WriteString(text)
	if time.Since(t.rendered) < renderEvery+time.Duration(t.text.Len())*renderWaitEach {
		return t.send(chatUpdate{Text: text})
	}
	return t.render(chat.Message{Role: chat.Assistant, Model: t.answer.Model, Content: t.text.String()}, false)
}

func (t *chatTurn) begin() (err error) {
	if t.answer, err = t.c.Chats.Begin(t.c.Ctx, t.draft, t.c.T("This answer was stopped.")); err != nil {
		t.answer.ID = 0
		return err
	}
	question, err := t.c.HTML(view.ChatMessage(t.draft.Messages[len(t.draft.Messages)-1]))
	if err != nil {
		return err
	}
	return t.send(chatUpdate{Path: t.path(), Question: question})
}

func (t *chatTurn) path() string { return ui.Path("/chat/%d", t.answer.ConversationID) }

func (t *chatTurn) finish(err error) error {
	stopped := errors.Is(err, relay.ErrCallerGone)
	switch {
	case t.answer.ID == 0 && stopped:
		return nil
	case t.answer.ID == 0:
		return cmp.Or(err, error(fault.New(fault.CodeBadGateway, "The model gave no text. Try again, or choose another.")))
	case err == nil:
		t.answer.Problem = ""
	case !stopped:
		message := t.c.FaultOf(err).Message
		t.answer.Problem = t.c.T(message.Text, message.Args...)
	}
	t.answer.Content = t.text.String()
	if err := t.c.Chats.Finish(t.c.Ctx, t.answer); err != nil || stopped {
		return err
	}
	if !t.c.IsHTMX() {
		return t.c.Go(t.path())
	}
	_ = t.render(t.answer, true) // The answer is stored, whether or not its reader is still there.
	return nil
}

func (t *chatTurn) render(answer chat.Message, done bool) error {
	markup, err := t.c.HTML(view.ChatMessage(answer))
	if t.rendered = time.Now(); err != nil {
		return err
	}
	// Markdown drops the white space at the end, which the next text needs before it.
	return t.send(chatUpdate{Answer: markup, Text: answer.Content[len(strings.TrimRight(answer.Content, " \n")):], Done: done})
}

func (t *chatTurn) send(update chatUpdate) error {
	if !t.c.IsHTMX() {
		return nil
	}
	response := t.c.Response()
	response.Header().Set("Content-Type", "application/x-ndjson")
	response.Header().Set("X-Accel-Buffering", "no")
	t.c.SendWithin(chatSendTimeout)
	if err := json.NewEncoder(response).Encode(update); err != nil {
		return relay.ErrCallerGone
	}
	if err := t.c.Flush(); err != nil {
		return relay.ErrCallerGone
	}
	return nil
}
