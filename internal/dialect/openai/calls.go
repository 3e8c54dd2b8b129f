package openai

import (
	"strings"

	"github.com/stile-console/stile/internal/dialect"
)

// Calls gives out a stream's calls one after the other, though their pieces may interleave.
// The first that is not whole passes as it comes. Only what arrives out of turn is kept.
type Calls struct {
	Emit dialect.Emit
	// queue begins with that first call.
	queue []*Call
	// late is what came in the middle of a call and is not part of one.
	late []dialect.Delta
}

// Call is one of them.
type Call struct {
	ID, Name string
	// Seal, if it has a form, goes before the call.
	Seal dialect.Seal

	waiting      strings.Builder
	nesting      nesting
	begun, ended bool
	hasArguments bool
}

// IsWhole reports a call whose arguments have closed.
func (c *Call) IsWhole() bool { return c.nesting.closed }

// HasArguments reports a call of which some arguments have come.
func (c *Call) HasArguments() bool { return c.hasArguments }

// New adds a call. Fill it in, and then Continue it.
func (c *Calls) New() *Call {
	call := &Call{}
	c.queue = append(c.queue, call)
	return call
}

// Continue adds a piece of a call's arguments.
func (c *Calls) Continue(call *Call, arguments string) {
	call.hasArguments = call.hasArguments || arguments != ""
	if call.ended {
		if strings.TrimSpace(arguments) != "" {
			c.Emit.Piece(dialect.LostDelta, "arguments")
		}
		return
	}
	call.nesting.read(arguments)
	call.waiting.WriteString(arguments)
	c.advance(false)
}

// Beside gives out text or a thought, or keeps it until the calls that have begun are whole.
func (c *Calls) Beside(delta dialect.Delta) {
	if len(c.queue) == 0 {
		c.Emit(delta)
		return
	}
	delta.Text = strings.Clone(delta.Text)
	c.late = append(c.late, delta)
}

// Close gives out all that is left.
func (c *Calls) Close() { c.advance(true) }

func (c *Calls) advance(closing bool) {
	for len(c.queue) > 0 {
		call := c.queue[0]
		if call.Name == "" && !closing {
			return
		}
		c.pass(call)
		if !call.IsWhole() && !closing {
			return
		}
		call.ended = true
		c.queue = c.queue[1:]
	}
	for _, delta := range c.late {
		c.Emit(delta)
	}
	c.late = nil
}

func (c *Calls) pass(call *Call) {
	if call.Name == "" {
		c.Emit.Piece(dialect.LostDelta, "tool_calls")
		return
	}
	if !call.begun {
		if call.Seal.Form != "" {
			c.Emit.Seal(call.Seal)
		}
		c.Emit.Call(call.ID, call.Name)
		call.begun = true
	}
	c.Emit.Piece(dialect.ArgumentsDelta, call.waiting.String())
	call.waiting.Reset()
}

// nesting follows JSON that comes in pieces, to tell when its outer object closes.
type nesting struct {
	depth                     int
	inString, escaped, closed bool
}

func (n *nesting) read(piece string) {
	for _, b := range []byte(piece) {
		switch {
		case n.escaped:
			n.escaped = false
		case n.inString:
			n.escaped = b == '\\'
			n.inString = b != '"'
		case b == '"':
			n.inString = true
		case b == '{':
			n.depth++
		case b == '}':
			n.depth--
			n.closed = n.closed || n.depth == 0
		}
	}
}
