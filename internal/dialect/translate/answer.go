package translate

import (
	"strings"

	"github.com/stile-console/stile/internal/dialect"
)

// maxHeldSpace bounds the white space that is held back.
const maxHeldSpace = 1 << 10

// Answer carries what the upstream says to the caller's writer, as it comes.
type Answer struct {
	dialect.AnswerReader
	translation *Translation
	writer      dialect.AnswerWriter
	id          string

	// last is the kind of the last delta that was written, if any was.
	last    dialect.DeltaKind
	written bool
	// space would begin a text. Claude refuses a history in which one has nothing else, and servers put it around calls.
	space string
	// call is the open one. Its arguments are gathered only if it is Freeform.
	call      *dialect.Call
	arguments strings.Builder
	called    bool

	stop  dialect.Stop
	cause string
}

// NewAnswer begins the answer with some id.
func (t *Translation) NewAnswer(id string, writer dialect.AnswerWriter) *Answer {
	answer := &Answer{translation: t, writer: writer, id: id}
	answer.AnswerReader = t.upstream.NewReader(answer.take)
	return answer
}

// Aborted gives the upstream's reason for an end that the caller's API can only show as an error. Ask after Close.
func (a *Answer) Aborted() (cause string, aborted bool) { return a.cause, a.stop == dialect.Aborted }

// End finishes the caller's answer, after Close.
func (a *Answer) End(usage dialect.Usage) {
	a.endPart()
	if a.space != "" && !a.called {
		a.write(dialect.Delta{Kind: dialect.TextDelta, Text: a.space})
	}
	stop := a.stop
	switch {
	// Some servers say "stop" after a call, and some say "calls" after none.
	case a.called && stop == dialect.Finished:
		stop = dialect.Called
	case !a.called && stop == dialect.Called:
		stop = dialect.Finished
	}
	a.writer.End(stop, usage)
}

func (a *Answer) take(delta dialect.Delta) {
	switch delta.Kind {
	case dialect.TextDelta:
		a.takeText(delta)
	case dialect.ThoughtDelta:
		a.endCall()
		a.write(delta)
	case dialect.SealDelta:
		a.endCall()
		delta.Seal.Origin = a.translation.target.Origin()
		delta.Seal.Key = a.translation.target.Key()
		a.write(delta)
	case dialect.CallDelta:
		a.beginCall(delta)
	case dialect.ArgumentsDelta:
		a.takeArguments(delta)
	case dialect.StopDelta:
		a.stop = delta.Stop
		a.cause = strings.Clone(delta.Text)
	case dialect.LostDelta:
		a.translation.LeftOut.Add("reply." + delta.Text)
	}
}

func (a *Answer) takeText(delta dialect.Delta) {
	if a.isAfter(dialect.TextDelta) {
		a.write(delta)
		return
	}
	delta.Text = a.space + delta.Text
	a.space = ""
	if len(delta.Text) < maxHeldSpace && isBlank(delta.Text) {
		a.space = strings.Clone(delta.Text)
		return
	}
	a.endPart()
	a.write(delta)
}

func (a *Answer) beginCall(delta dialect.Delta) {
	a.endPart()
	a.call = delta.Call
	a.call.ID = a.translation.ids.forCaller(a.call.ID, a.id)
	a.call.Tool = a.translation.names.restore(a.call.Tool.Name)
	a.called = true
	a.space = ""
	a.write(delta)
}

func (a *Answer) takeArguments(delta dialect.Delta) {
	switch {
	case a.call == nil:
		a.translation.LeftOut.Add("reply.arguments")
	case a.call.Tool.Kind == dialect.Freeform:
		a.arguments.WriteString(delta.Text)
	case a.isAfter(dialect.ArgumentsDelta) || !isBlank(delta.Text):
		a.write(delta)
	}
}

func (a *Answer) endPart() {
	a.endCall()
	if a.isAfter(dialect.ThoughtDelta) {
		a.write(dialect.Delta{Kind: dialect.SealDelta, Seal: &dialect.Seal{}})
	}
}

func (a *Answer) endCall() {
	switch {
	case a.call == nil:
	case a.call.Tool.Kind == dialect.Freeform:
		a.write(dialect.Delta{Kind: dialect.ArgumentsDelta, Text: unwrapFreeform(a.arguments.String())})
		a.arguments.Reset()
	case a.isAfter(dialect.CallDelta):
		a.write(dialect.Delta{Kind: dialect.ArgumentsDelta, Text: "{}"})
	}
	a.call = nil
}

func (a *Answer) isAfter(kind dialect.DeltaKind) bool { return a.written && a.last == kind }

func (a *Answer) write(delta dialect.Delta) {
	a.last = delta.Kind
	a.written = true
	a.writer.Write(delta)
}
