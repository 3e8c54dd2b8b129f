// Package jsonbody reads and edits the JSON of requests and replies in place. It knows no API's field names.
package jsonbody

import (
	"bytes"
	"cmp"
	"slices"
	"strings"

	"github.com/tidwall/gjson"

	"github.com/stile-console/stile/internal/check"
	"github.com/stile-console/stile/internal/fault"
	"github.com/stile-console/stile/internal/jsonscan"
)

// Object reads the members of a request's body. It keeps the first failure: read all, then ask Err.
type Object struct {
	body    []byte
	members []jsonscan.Member
	err     error
}

// Parse refuses a repeated name. Readers differ on which one counts, and some ignore case,
// so the upstream might act on another than was metered. OnLong is as for jsonscan.Object.
func Parse(body []byte, onLong func(name, text []byte)) (*Object, error) {
	body = bytes.TrimPrefix(body, []byte("\ufeff"))
	members, err := jsonscan.Object(body, onLong)
	if err != nil {
		return nil, fault.Invalid("", "The body is not valid JSON: %s.", err.Error())
	}
	seen := make(map[string]bool, len(members))
	for _, member := range members {
		folded := strings.ToLower(strings.ToUpper(member.Name))
		if seen[folded] {
			return nil, fault.Invalid(check.Clip(member.Name, 80), "This field is given twice.")
		}
		seen[folded] = true
	}
	return &Object{body: body, members: members}, nil
}

// Len is the length of the body, without a byte order mark.
func (o *Object) Len() int { return len(o.body) }

// Bytes is the body, without a byte order mark.
func (o *Object) Bytes() []byte { return o.body }

// Names lists the members' names, in order.
func (o *Object) Names() []string {
	names := make([]string, len(o.members))
	for i, member := range o.members {
		names[i] = member.Name
	}
	return names
}

// Fold gives the same text for a name in any case, with or without underscores.
func Fold(name string) string {
	return strings.ReplaceAll(strings.ToLower(strings.ToUpper(name)), "_", "")
}

// Err gives the first failure.
func (o *Object) Err() error { return o.err }

// Fail keeps a failure of the caller's own, if it is the first.
func (o *Object) Fail(err error) { o.err = cmp.Or(o.err, err) }

// Value gives a member of any type, or null if there is none. The same name in another case is a failure.
func (o *Object) Value(name string) gjson.Result { return gjson.ParseBytes(o.Raw(name)) }

// Raw is Value without a copy, or nil. The body's buffer is used again, so what is kept of it must be cloned.
func (o *Object) Raw(name string) []byte {
	for _, member := range o.members {
		if member.Name == name {
			return o.body[member.Start:member.End]
		}
		if strings.EqualFold(member.Name, name) {
			o.Fail(fault.Invalid(member.Name, "Write this field as %q.", name))
		}
	}
	return nil
}

// Flag reads a boolean.
func (o *Object) Flag(name string) bool {
	return o.typed(name, "boolean", gjson.True, gjson.False).Bool()
}

// Text reads a string.
func (o *Object) Text(name string) string { return o.typed(name, "string", gjson.String).Str }

// Count reads a number, rounded up and brought into range.
func (o *Object) Count(name string) int64 {
	return RoundCount(o.typed(name, "number", gjson.Number).Num)
}

func (o *Object) typed(name, wanted string, types ...gjson.Type) gjson.Result {
	value := o.Value(name)
	if value.Type != gjson.Null && !slices.Contains(types, value.Type) {
		o.Fail(fault.Invalid(name, "This must be a JSON %s.", wanted))
		return gjson.Result{}
	}
	return value
}

// Edit gives a member another value. The name needs no escaping, and the value is JSON.
type Edit struct {
	Name  string
	Value []byte
}

// Edited gives the body in pieces, without copying it. A member that is missing is added at the end.
// To add one, the object must have another.
func (o *Object) Edited(edits []Edit) [][]byte {
	if len(edits) == 0 {
		return [][]byte{o.body}
	}
	var pieces [][]byte
	from := 0
	missing := slices.Clone(edits)
	for _, member := range o.members {
		i := slices.IndexFunc(missing, func(edit Edit) bool { return edit.Name == member.Name })
		if i < 0 {
			continue
		}
		pieces = append(pieces, o.body[from:member.Start], missing[i].Value)
		from = member.End
		missing = slices.Delete(missing, i, i+1)
	}
	end := o.members[len(o.members)-1].End
	for _, edit := range missing {
		pieces = append(pieces, o.body[from:end], []byte(`,"`+edit.Name+`":`), edit.Value)
		from = end
	}
	return append(pieces, o.body[from:])
}
