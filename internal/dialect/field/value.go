package field

import (
	"slices"
	"strconv"
	"strings"

	"github.com/stile-console/stile/internal/check"
	"github.com/stile-console/stile/internal/dialect"
	"github.com/stile-console/stile/internal/fault"
)

const (
	maxNameLength     = 80
	maxToolNameLength = 256
	// maxDepth is ample for a document within a result.
	maxDepth = 12
)

// Value is a member or an item. One that is missing or null reads as the zero of any type.
type Value struct {
	// raw is empty for a value that is missing. place is that of its token.
	raw    string
	place  int
	reader *reader
	parent *Value
	depth  int
	// An item has a number, counted from 1, in place of a name.
	name   string
	number int
}

// Path names the value as in "messages[2].content".
func (v Value) Path() string {
	switch {
	case v.parent == nil:
		return ""
	case v.number > 0:
		return v.parent.Path() + "[" + strconv.Itoa(v.number-1) + "]"
	case v.parent.parent == nil:
		// A fault is told after the body has been released.
		return strings.Clone(check.Clip(v.name, maxNameLength))
	default:
		return v.parent.Path() + "." + check.Clip(v.name, maxNameLength)
	}
}

// IsGiven reports a value that is neither missing nor null.
func (v Value) IsGiven() bool { return v.raw != "" && v.raw != "null" }

// IsText reports a string.
func (v Value) IsText() bool { return strings.HasPrefix(v.raw, `"`) }

// IsList reports an array.
func (v Value) IsList() bool { return strings.HasPrefix(v.raw, "[") }

func (v Value) isObject() bool { return strings.HasPrefix(v.raw, "{") }

// IsEmpty reports a value that asks for nothing.
func (v Value) IsEmpty() bool {
	if v.IsList() || v.isObject() {
		return v.end() == v.place+1
	}
	return !v.IsGiven() || slices.Contains([]string{`""`, "false", "0"}, v.raw)
}

// end is the place of the first token after the value.
func (v Value) end() int {
	return int(v.reader.tokens[v.place].Next)
}

// Fail keeps a failure, if it is one and the first.
func (v Value) Fail(err error) {
	if err != nil && v.reader.err == nil {
		v.reader.err = fault.Blame(v.Path(), err)
	}
}

// Refuse is for a value that other APIs have no equal for.
func (v Value) Refuse() { v.Fail(dialect.Uncarried("")) }

// LeaveOut lists the value as not carried, unless it is empty.
func (v Value) LeaveOut() {
	if !v.IsEmpty() {
		v.reader.leftOut.Add(v.Path())
	}
}

// LeaveOutPart lists something within the value as not carried.
func (v Value) LeaveOutPart(name string) { v.reader.leftOut.Add(v.Path() + "." + name) }

// Given refuses a value that is missing, since its owner is then of a kind that has no equal.
func (v Value) Given() Value {
	if !v.IsGiven() {
		v.parent.Refuse()
	}
	return v
}

// Required fails for a value that is missing or an empty string.
func (v Value) Required() Value {
	if !v.IsGiven() || v.raw == `""` {
		v.Fail(fault.Invalid("", "This is required."))
	}
	return v
}
