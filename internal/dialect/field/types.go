package field

import (
	"encoding/json"
	"iter"
	"math"
	"strconv"

	"github.com/tidwall/gjson"

	"github.com/stile-console/stile/internal/dialect/jsonbody"
	"github.com/stile-console/stile/internal/fault"
	"github.com/stile-console/stile/internal/jsonscan"
)

func (v Value) is(fits bool, wanted string) bool {
	if !fits && v.IsGiven() {
		v.Fail(fault.Invalid("", "This must be a JSON %s.", wanted))
	}
	return fits
}

// Text reads a string.
func (v Value) Text() string {
	if !v.is(v.IsText(), "string") {
		return ""
	}
	return jsonscan.Text(v.raw)
}

// Name reads the name of a tool or a namespace, which is repeated wherever it is used.
func (v Value) Name() string {
	name := v.Text()
	if len(name) > maxToolNameLength {
		v.Fail(fault.Invalid("", "Use at most %d characters.", maxToolNameLength))
		return ""
	}
	return name
}

// Flag reads a boolean.
func (v Value) Flag() bool {
	return v.is(v.raw == "true" || v.raw == "false", "boolean") && v.raw == "true"
}

// Number reads a finite number.
func (v Value) Number() float64 {
	if !v.IsGiven() {
		return 0
	}
	number, err := strconv.ParseFloat(v.raw, 64)
	if v.IsText() && v.reader.spelling == Protobuf {
		number, err = strconv.ParseFloat(v.Text(), 64)
	}
	if !v.is(err == nil && !math.IsNaN(number) && !math.IsInf(number, 0), "number") {
		return 0
	}
	return number
}

// Count reads a number, rounded up and brought into range.
func (v Value) Count() int64 { return jsonbody.RoundCount(v.Number()) }

// JSON gives any value as it was written, without spaces. It is empty for a missing one.
func (v Value) JSON() string {
	if !v.IsGiven() {
		return ""
	}
	return gjson.Get(v.raw, "@ugly").Raw
}

// Schema reads an object as it was written, or gives nil.
func (v Value) Schema() json.RawMessage {
	if !v.is(v.isObject(), "object") {
		return nil
	}
	return json.RawMessage(v.raw)
}

// Object opens an object. A missing one has no members.
func (v Value) Object() *Object {
	object := &Object{Value: v}
	if !v.is(v.isObject(), "object") {
		return object
	}
	if v.depth > maxDepth {
		v.Fail(fault.Invalid("", "This is nested too deeply."))
		return object
	}
	object.end = v.end()
	v.reader.objects = append(v.reader.objects, object)
	return object
}

// Items goes through a list, until the first failure.
func (v Value) Items() iter.Seq[Value] {
	return func(yield func(Value) bool) {
		if v.reader.spelling == Protobuf && v.IsGiven() && !v.IsList() {
			yield(v)
			return
		}
		if !v.is(v.IsList(), "array") {
			return
		}
		number := 0
		for place := v.place + 1; place < v.end() && v.reader.err == nil; place = int(v.reader.tokens[place].Next) {
			item := v.reader.valueAt(place, &v)
			number++
			item.number = number
			if !yield(item) {
				return
			}
		}
	}
}
