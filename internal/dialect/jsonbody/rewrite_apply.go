package jsonbody

import (
	"bytes"

	"github.com/tidwall/gjson"
)

var (
	openBrace   = []byte("{")
	closeBrace  = []byte("}")
	comma       = []byte(",")
	emptyObject = []byte("{}")
)

// Apply rewrites a valid JSON object that comes in pieces. With no rules it gives them back untouched.
// A body in one piece is not copied, and one in several is copied once.
func (r *Rewrite) Apply(body [][]byte) [][]byte {
	if len(r.rules) == 0 {
		return body
	}
	if len(body) == 1 {
		return r.appendObject(nil, body[0])
	}
	return r.appendObject(nil, bytes.Join(body, nil))
}

func (r *Rewrite) appendObject(pieces [][]byte, object []byte) [][]byte {
	w := memberWriter{pieces: append(pieces, openBrace), source: object}
	entered := map[*rule]bool{}
	View(object).ForEach(func(name, value gjson.Result) bool {
		end := value.Index + len(value.Raw)
		found := r.find(name.Str)
		switch {
		case found == nil:
			w.keep(name.Index, end)
		case !found.isLast() && !found.sets && !value.IsObject():
			w.keep(name.Index, end)
		case !found.isLast() && value.IsObject() && !entered[found]:
			entered[found] = true
			w.begin(found.label)
			w.pieces = found.inner.appendObject(w.pieces, object[value.Index:end])
		default:
			// It is dropped, or set below, or repeats a member that was rewritten.
			w.flush()
		}
		return true
	})
	for _, missing := range r.rules {
		if !missing.sets || entered[missing] {
			continue
		}
		w.begin(missing.label)
		if missing.isLast() {
			w.pieces = append(w.pieces, missing.value)
		} else {
			w.pieces = missing.inner.appendObject(w.pieces, emptyObject)
		}
	}
	w.flush()
	return append(w.pieces, closeBrace)
}

// memberWriter writes the members of one object. Neighbours that are kept make one piece.
type memberWriter struct {
	pieces [][]byte
	source []byte
	// keptFrom and keptTo bound the kept members that are not written yet. keptTo is 0 if there are none.
	keptFrom, keptTo int
	hasMember        bool
}

func (w *memberWriter) keep(from, to int) {
	if w.keptTo == 0 {
		w.keptFrom = from
	}
	w.keptTo = to
}

func (w *memberWriter) flush() {
	if w.keptTo > 0 {
		w.write(w.source[w.keptFrom:w.keptTo])
		w.keptTo = 0
	}
}

// begin starts a new member, whose value must follow.
func (w *memberWriter) begin(label []byte) {
	w.flush()
	w.write(label)
}

func (w *memberWriter) write(piece []byte) {
	if w.hasMember {
		w.pieces = append(w.pieces, comma)
	}
	w.pieces = append(w.pieces, piece)
	w.hasMember = true
}
