package dialect

import (
	"strings"
	"time"

	"github.com/stile-console/stile/internal/sse"
)

// DeltaKind says what a Delta brings.
type DeltaKind int

// The kinds of delta. Parts never overlap: a delta either continues the open part or ends it.
const (
	TextDelta DeltaKind = iota
	ThoughtDelta
	// SealDelta ends a thought, which may have had no text.
	SealDelta
	// CallDelta begins a call, and ArgumentsDelta continues it.
	CallDelta
	ArgumentsDelta
	// StopDelta and LostDelta go from a reader to the translation, and reach no writer.
	// The text of a LostDelta names output that has no neutral form.
	StopDelta
	LostDelta
)

// Delta is one step of an answer in no API's shape.
type Delta struct {
	Kind DeltaKind
	Text string
	Seal *Seal
	Call *Call
	Stop Stop
}

// Stop says why an answer ended.
type Stop int

// The reasons.
const (
	Finished Stop = iota
	Called
	ReachedLimit
	Filtered
	// Aborted has no equal among other APIs' reasons, so the caller gets an error. The delta's text has the cause.
	Aborted
)

// Usage is what the caller is told that it is charged for.
type Usage struct {
	Tokens
	// Reasoning is within the output.
	Reasoning int64
}

// Heading is what a translated answer says of itself.
type Heading struct {
	// ID is unique, and has only letters and digits.
	ID, Model string
	Created   time.Time
	// WithUsage is the prompt's WantsUsage.
	WithUsage bool
}

// AnswerReader turns one upstream's answer into deltas, whose texts are valid only while they are being handled.
type AnswerReader interface {
	ReadEvent(event sse.Event)
	ReadReply(body []byte)
	// Close gives out what was still held back.
	Close()
}

// AnswerWriter turns deltas into one client's answer. Every thought is sealed, and every call has arguments.
type AnswerWriter interface {
	Write(delta Delta)
	End(stop Stop, usage Usage)
}

// Emit takes a reader's deltas.
type Emit func(delta Delta)

// Piece gives out some text of a kind, unless it is empty.
func (emit Emit) Piece(kind DeltaKind, text string) {
	if text != "" {
		emit(Delta{Kind: kind, Text: text})
	}
}

// Seal ends a thought.
func (emit Emit) Seal(seal Seal) {
	seal.ID = strings.Clone(seal.ID)
	seal.Data = strings.Clone(seal.Data)
	emit(Delta{Kind: SealDelta, Seal: &seal})
}

// Call begins a call of a function. The id may be empty.
func (emit Emit) Call(id, name string) {
	emit(Delta{Kind: CallDelta, Call: &Call{ID: strings.Clone(id), Tool: ToolName{Name: strings.Clone(name)}}})
}

// Stop says why the answer ends.
func (emit Emit) Stop(stop Stop) { emit(Delta{Kind: StopDelta, Stop: stop}) }
