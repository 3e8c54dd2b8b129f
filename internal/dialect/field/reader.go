// Package field reads a request that is to be translated. It names the field of each mistake,
// and lists every field that was not read, so that none is dropped silently.
package field

import (
	"iter"
	"strings"

	"github.com/stile-console/stile/internal/dialect"
	"github.com/stile-console/stile/internal/dialect/jsonbody"
	"github.com/stile-console/stile/internal/fault"
	"github.com/stile-console/stile/internal/jsonscan"
)

// MaxTokens bounds the names and values of one request, and so the memory that reading it takes.
const MaxTokens = 500_000

// Spelling is how strictly an API reads JSON.
type Spelling int

// The spellings.
const (
	Exact Spelling = iota
	// Protobuf also takes snake case, a number as a string, and one item in place of a list.
	Protobuf
)

// reader keeps the first failure: read all, then ask Finish.
type reader struct {
	spelling Spelling
	body     string
	tokens   []jsonscan.Token
	// wasRead marks the tokens that name a member which has been asked for.
	wasRead  []bool
	objects  []*Object
	leftOut  dialect.LeftOut
	unpacked int
	err      error
}

// Read opens a body that is known to be a valid object. Texts that are read from it may lie within it.
func Read(body []byte, spelling Spelling) *Object {
	tokens, fits := jsonscan.Index(body, MaxTokens)
	r := &reader{spelling: spelling, body: jsonbody.InPlace(body), tokens: tokens, wasRead: make([]bool, len(tokens))}
	if !fits {
		r.err = fault.Invalid("", "A request that is translated may have at most %d names and values.", MaxTokens)
		return Value{reader: r}.Object()
	}
	return r.valueAt(0, nil).Object()
}

func (r *reader) raw(place int) string { return r.body[r.tokens[place].Start:r.tokens[place].End] }

func (r *reader) valueAt(place int, parent *Value) Value {
	value := Value{reader: r, parent: parent, place: place, raw: r.raw(place)}
	if parent != nil {
		value.depth = parent.depth + 1
	}
	return value
}

// Object is a JSON object whose members are being read.
type Object struct {
	Value
	// end is the place after its last member, or 0 if it has none to read.
	end int
}

// names gives the place and the text of each member's name. Its value is at the next place.
func (o *Object) names() iter.Seq2[int, string] {
	return func(yield func(int, string) bool) {
		for place := o.place + 1; place < o.end; place = int(o.reader.tokens[place+1].Next) {
			if !yield(place, jsonscan.Text(o.reader.raw(place))) {
				return
			}
		}
	}
}

func (o *Object) memberAt(place int, name string) Value {
	member := o.reader.valueAt(place+1, &o.Value)
	member.name = name
	return member
}

// Get gives a member, which then counts as read. It may be missing.
func (o *Object) Get(name string) Value {
	for place, given := range o.names() {
		if given == name || (o.reader.spelling == Protobuf && isSnakeCaseOf(given, name)) {
			o.reader.wasRead[place] = true
			return o.memberAt(place, given)
		}
	}
	return Value{reader: o.reader, parent: &o.Value, name: name}
}

func isSnakeCaseOf(given, name string) bool {
	return strings.Contains(given, "_") && jsonbody.Fold(given) == jsonbody.Fold(name)
}

// Ignore passes over members that the relay has dealt with, or that only repeat what others say.
func (o *Object) Ignore(names ...string) {
	for _, name := range names {
		o.Get(name)
	}
}

// RefuseAny refuses those of some members that are not empty.
func (o *Object) RefuseAny(names ...string) {
	for _, name := range names {
		if value := o.Get(name); !value.IsEmpty() {
			value.Refuse()
		}
	}
}

// LeaveOutAs lists the whole object under the name of its kind.
func (o *Object) LeaveOutAs(kind string) {
	o.LeaveOutPart(kind)
	o.end = 0
}

// Finish gives the prompt that was read from a body, or the first failure.
func (o *Object) Finish(prompt *dialect.Prompt) (*dialect.Prompt, error) {
	if o.reader.err != nil {
		return nil, o.reader.err
	}
	for _, object := range o.reader.objects {
		for place, name := range object.names() {
			if !o.reader.wasRead[place] {
				object.memberAt(place, name).LeaveOut()
			}
		}
	}
	prompt.LeftOut = o.reader.leftOut
	prompt.Unpacked = o.reader.unpacked
	return prompt, nil
}
