package relay

import (
	"net/http"
	"strings"

	"github.com/stile-console/stile/internal/dialect"
	"github.com/stile-console/stile/internal/dialect/translate"
	"github.com/stile-console/stile/internal/fault"
	"github.com/stile-console/stile/internal/sse"
	"github.com/stile-console/stile/models/channel"
	"github.com/stile-console/stile/models/ledger"
	"github.com/stile-console/stile/models/price"
)

// translation is the part of an attempt whose upstream speaks another API than the caller.
type translation struct {
	*translate.Translation
	client dialect.Conversational
	answer *translate.Answer
	// reply gathers the answer for a caller that wants it whole. For any other, unsent has the events that are ready.
	reply       *dialect.Reply
	unsent      []sse.Event
	unsentBytes int
}

// decoded reads the request once, however many upstreams it is put for.
func (c *runningCall) decoded() (*dialect.Prompt, error) {
	if c.prompt != nil || c.promptErr != nil {
		return c.prompt, c.promptErr
	}
	c.prompt, c.promptErr = c.request.Decode()
	if c.prompt != nil {
		c.prompt.Session = c.request.Session
		c.input.Input += dialect.TokensIn(c.prompt.Unpacked)
	}
	return c.prompt, c.promptErr
}

// translateFor gives nil for a pick that passes through, and a fault for a request that its API cannot carry.
func (c *runningCall) translateFor(pick channel.Pick) (*translation, error) {
	if pick.Via == nil {
		return nil, nil
	}
	prompt, err := c.decoded()
	if err != nil {
		return nil, err
	}
	written, err := translate.New(prompt, pick.Via, c.targetOf(pick))
	if err != nil {
		return nil, err
	}
	// Only a conversational dialect has translated candidates.
	t := &translation{Translation: written, client: c.Dialect.(dialect.Conversational)}
	heading := dialect.Heading{
		ID: strings.TrimPrefix(c.RequestID, requestIDPrefix), Model: c.request.Model,
		Created: c.relay.needs.Now(), WithUsage: prompt.WantsUsage,
	}
	if c.request.Streams {
		t.answer = written.NewAnswer(heading.ID, t.client.NewWriter(heading, t.keep))
	} else {
		t.reply = &dialect.Reply{Heading: heading}
		t.answer = written.NewAnswer(heading.ID, t.reply)
	}
	return t, nil
}

func (c *runningCall) targetOf(pick channel.Pick) dialect.Target {
	return dialect.Target{
		API: pick.Route, Model: pick.Upstream.UpstreamModel(c.request.Model),
		ChannelID: pick.ChannelID, KeyPrint: pick.KeyPrint,
	}
}

func (t *translation) keep(event sse.Event) {
	t.unsent = append(t.unsent, event)
	t.unsentBytes += len(event.Raw)
}

// send passes on the events that are ready. More says that others follow at once.
func (t *translation) send(sink Sink, more bool) error {
	if len(t.unsent) == 0 && !more {
		// What went before may still need its flush.
		return sink.Event(sse.Event{}, false)
	}
	for i, event := range t.unsent {
		if err := sink.Event(event, more || i < len(t.unsent)-1); err != nil {
			return err
		}
	}
	t.unsent = t.unsent[:0]
	t.unsentBytes = 0
	return nil
}

// translatedHeader keeps from the upstream the headers of the caller's own API.
func translatedHeader(client http.Header) http.Header {
	if agent := client["User-Agent"]; agent != nil {
		return http.Header{"User-Agent": agent}
	}
	return nil
}

// answered ends a translated attempt whose upstream has said all.
func (a *attempt) answered() result {
	t := a.translation
	t.answer.Close()
	tried := result{status: a.response.StatusCode, meter: &a.meter, finish: a.sendTranslatedEnd}
	if cause, aborted := t.answer.Aborted(); aborted {
		cause = safeReason(cause, a.credential)
		tried.ending = ledger.Broken
		tried.problem = "the model gave up: " + cause
		tried.finish = tell(fault.New(fault.CodeBadGateway, "The model gave up on its answer: %s.", cause))
	}
	return tried
}

// sendTranslatedEnd tells the caller the very counts that were charged.
func (a *attempt) sendTranslatedEnd() error {
	t := a.translation
	counted, _ := a.meter.Usage(a.input)
	charged := dialect.Tokens(price.Tokens(counted).Sane())
	t.answer.End(dialect.Usage{Tokens: charged, Reasoning: min(a.meter.Reasoning, charged.Output)})
	if t.reply != nil {
		return a.Sink.Whole(http.StatusOK, t.client.WriteReply(t.reply))
	}
	return t.send(a.Sink, false)
}

// retold gives an upstream's failure for a caller of another API. It keeps the wording, by which clients recover.
func (a *attempt) retold(problem dialect.Problem) *fault.Error {
	code := fault.CodeBadGateway
	switch {
	case problem.Blame != dialect.BlameRequest:
	case a.response.StatusCode == http.StatusRequestEntityTooLarge:
		code = fault.CodeTooLarge
	default:
		code = fault.CodeInvalid
	}
	failure := fault.New(code, "%s", scrubbed(problem.Message, a.credential, maxRetoldLength))
	failure.TooLong = problem.TooLong
	return failure
}

func (a *attempt) translationRecord() *ledger.Translation {
	if a.translation == nil {
		return nil
	}
	return &ledger.Translation{From: a.translation.client.API().Name, To: a.target.API, LeftOut: a.translation.LeftOut}
}
