package relay

import (
	"context"
	"net/http"
	"strings"

	"github.com/stile-console/stile/internal/dialect"
	"github.com/stile-console/stile/internal/fault"
	"github.com/stile-console/stile/internal/payload"
	"github.com/stile-console/stile/internal/secret"
	"github.com/stile-console/stile/internal/sse"
	"github.com/stile-console/stile/models/account"
	"github.com/stile-console/stile/models/apikey"
	"github.com/stile-console/stile/models/channel"
	"github.com/stile-console/stile/models/chat"
)

// Converse gets the answer to a conversation through Run, and hands on its text as it comes.
func (r *Relay) Converse(
	ctx context.Context, user account.User, conversation chat.Conversation, onText func(text string) error,
) error {
	offer, err := r.Offer(ctx, apikey.Key{}, channel.AnyKind, conversation.Model)
	if err != nil {
		return err
	}
	conversational, chats := offer.chatDialect()
	if !chats {
		return fault.Invalid("model", "This model does not answer in text.")
	}
	call := ownCall(conversational, promptOf(user, conversation), textSink{dialect: conversational, onText: onText})
	if len(call.Body.Bytes()) > MaxBodyBytes {
		return ErrBodyTooLarge
	}
	call.User = user
	return r.Run(ctx, call)
}

// ownCall is a call that Stile makes itself, put as a client would put it.
func ownCall(d dialect.Dialect, prompt dialect.Prompt, sink Sink) Call {
	written := d.WriteRequest(prompt)
	return Call{
		RequestID: NewRequestID(), Dialect: d, Sink: sink,
		Path: written.Path, Query: written.Query, Header: written.Header, Body: payload.Of(written.Body),
	}
}

func promptOf(user account.User, conversation chat.Conversation) dialect.Prompt {
	prompt := dialect.Prompt{
		Model:       conversation.Model,
		Stream:      true,
		OutputLimit: dialect.DefaultOutputLimit,
		// The title is the same at every turn, so a conversation stays with the channel that has it in its cache.
		Session: secret.Hash(user.Username + " " + conversation.Title),
	}
	for _, message := range conversation.Messages {
		if strings.TrimSpace(message.Content) == "" {
			continue
		}
		speaker := dialect.User
		if message.Role == chat.Assistant {
			speaker = dialect.Assistant
		}
		prompt.Messages = append(prompt.Messages, dialect.Message{Speaker: speaker, Text: message.Content})
	}
	return prompt
}

// textSink keeps only the text of a reply.
type textSink struct {
	inProcess
	dialect dialect.Conversational
	onText  func(text string) error
}

func (s textSink) Event(event sse.Event, _ bool) error {
	delta := s.dialect.ReadEvent(event)
	if delta.Failed {
		return Refused(s.dialect.Judge(http.StatusOK, event.Data))
	}
	return s.send(delta.Text)
}

func (s textSink) Whole(status int, body []byte) error {
	if !isSuccess(status) {
		return Refused(s.dialect.Judge(status, body))
	}
	return s.send(s.dialect.ReadReply(body).Text)
}

func (s textSink) send(text string) error {
	if text == "" {
		return nil
	}
	return s.onText(text)
}
