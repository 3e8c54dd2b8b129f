package relay

import (
	"bytes"
	"context"
	"net/http"
	"net/url"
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
	sink := newTextSink(conversational, onText)
	call, err := ownCall(conversational, conversation.Model, promptOf(user, conversation), sink)
	if err != nil {
		return err
	}
	if len(call.Body.Bytes()) > MaxBodyBytes {
		return ErrBodyTooLarge
	}
	call.User = user
	return r.Run(ctx, call)
}

// ownCall is a call that Stile makes itself, put as a client would put it.
func ownCall(d dialect.Dialect, model string, prompt *dialect.Prompt, sink Sink) (Call, error) {
	written, err := d.WriteRequest(prompt, dialect.Target{Model: model})
	if err != nil {
		return Call{}, err
	}
	path, err := url.PathUnescape(d.Vendor().Info().Root + written.Path)
	if err != nil {
		return Call{}, err
	}
	header := http.Header{}
	if prompt.Session != "" {
		header.Set(dialect.SessionHeader, prompt.Session)
	}
	if written.Form != nil {
		header.Set("Content-Type", written.Form.ContentType())
		written.Body = written.Form.Pieces()
	}
	return Call{
		RequestID: NewRequestID(), Dialect: d, Sink: sink,
		Path: path, Query: written.Query, Header: header, Body: payload.Of(bytes.Join(written.Body, nil)),
	}, nil
}

func promptOf(user account.User, conversation chat.Conversation) *dialect.Prompt {
	prompt := &dialect.Prompt{
		Stream:       true,
		DefaultLimit: dialect.DefaultOutputLimit,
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
		prompt.Say(speaker, dialect.Text(message.Content))
	}
	return prompt
}

// textSink keeps only the text of a reply.
type textSink struct {
	inProcess
	dialect dialect.Conversational
	reader  dialect.AnswerReader
	// err is the first that the taker of the text gave.
	err error
}

func newTextSink(d dialect.Conversational, onText func(text string) error) *textSink {
	sink := &textSink{dialect: d}
	sink.reader = d.NewReader(func(delta dialect.Delta) {
		if delta.Kind == dialect.TextDelta && sink.err == nil {
			sink.err = onText(strings.Clone(delta.Text))
		}
	})
	return sink
}

func (s *textSink) Event(event sse.Event, _ bool) error {
	if len(event.Data) == 0 {
		return nil
	}
	if s.dialect.MeterEvent(&dialect.Meter{}, event) == dialect.Failure {
		return Refused(s.dialect.Judge(http.StatusOK, event.Data))
	}
	s.reader.ReadEvent(event)
	return s.err
}

func (s *textSink) Whole(status int, body []byte) error {
	if !isSuccess(status) {
		return Refused(s.dialect.Judge(status, body))
	}
	s.reader.ReadReply(body)
	return s.err
}
