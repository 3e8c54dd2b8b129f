// Package sse reads server-sent events, and keeps each one's bytes so that it can be passed on untouched.
package sse

import (
	"bytes"
	"errors"
	"io"
	"slices"
)

const (
	startSize = 2 << 10
	// keepSize is the largest buffer that a reader keeps after a long event.
	keepSize = 64 << 10
	// busySize is what the buffer grows to while the source has more than fits, so that a backlog takes fewer reads.
	busySize = 16 << 10
)

// Ending follows the data of an event that New makes.
const Ending = "\n\n"

// ErrTooLong reports an event past the reader's limit.
var ErrTooLong = errors.New("an event of the stream is too long")

var byteOrderMark = []byte("\ufeff")

// Event is one event, valid until the next is read.
type Event struct {
	// Raw is the event as it came, with the blank line that ends it.
	Raw  []byte
	Name string
	// Data is nil for an event with no data line, such as a comment.
	Data []byte
}

// New makes an event from an optional name and one line of data.
func New(name string, data []byte) Event {
	var raw []byte
	if name != "" {
		raw = []byte("event: " + name + "\n")
	}
	return Event{Raw: slices.Concat(raw, []byte("data: "), data, []byte(Ending)), Name: name, Data: data}
}

// Clone gives an event that stays valid.
func (e Event) Clone() Event {
	return Event{Raw: bytes.Clone(e.Raw), Name: e.Name, Data: bytes.Clone(e.Data)}
}

// Reader splits a stream into events. Lines may end in LF or CRLF.
type Reader struct {
	source io.Reader
	limit  int
	buffer []byte
	// The next event begins at start. Its last line begins at line, and has no line feed before scanned.
	start, line, scanned int
	err                  error
}

// NewReader makes a reader of events of up to limit bytes.
func NewReader(source io.Reader, limit int) *Reader { return &Reader{source: source, limit: limit} }

// Next gives the next event as soon as it is whole. If the stream ends within one, it gives that part together with the error.
func (r *Reader) Next() (Event, error) {
	for !r.Ready() {
		if len(r.buffer)-r.start > r.limit {
			return Event{}, ErrTooLong
		}
		if r.err != nil {
			return r.take(len(r.buffer)), r.err
		}
		r.fill()
	}
	end := r.line + bytes.IndexByte(r.buffer[r.line:], '\n') + 1
	if end-r.start > r.limit {
		return Event{}, ErrTooLong
	}
	return r.take(end), nil
}

// Ready reports whether a whole event has arrived, so that Next will not wait.
func (r *Reader) Ready() bool {
	for {
		length := bytes.IndexByte(r.buffer[r.scanned:], '\n')
		if length < 0 {
			r.scanned = len(r.buffer)
			return false
		}
		end := r.scanned + length
		if end == r.line || (end == r.line+1 && r.buffer[r.line] == '\r') {
			return true
		}
		r.line, r.scanned = end+1, end+1
	}
}

func (r *Reader) fill() {
	pending := r.buffer[r.start:]
	switch {
	case r.buffer == nil || (cap(r.buffer) > keepSize && len(pending) < startSize):
		r.buffer = append(make([]byte, 0, startSize), pending...)
	case len(pending) == cap(r.buffer):
		r.buffer = append(make([]byte, 0, 2*len(pending)), pending...)
	case len(r.buffer) == cap(r.buffer) && cap(r.buffer) < busySize:
		r.buffer = append(make([]byte, 0, 2*cap(r.buffer)), pending...)
	case r.start > 0:
		r.buffer = append(r.buffer[:0], pending...)
	}
	r.start, r.line, r.scanned = 0, r.line-r.start, r.scanned-r.start
	var count int
	count, r.err = r.source.Read(r.buffer[len(r.buffer):cap(r.buffer)])
	r.buffer = r.buffer[:len(r.buffer)+count]
}

func (r *Reader) take(end int) Event {
	event := Event{Raw: r.buffer[r.start:end:end]}
	r.start, r.line, r.scanned = end, end, end
	for line := range bytes.Lines(bytes.TrimPrefix(event.Raw, byteOrderMark)) {
		field, value, _ := bytes.Cut(bytes.TrimRight(line, "\r\n"), []byte(":"))
		value = bytes.TrimPrefix(value, []byte(" "))
		switch string(field) {
		case "event":
			event.Name = string(value)
		case "data":
			if event.Data != nil {
				event.Data = append(append(event.Data, '\n'), value...)
			} else if event.Data = slices.Clip(value); value == nil {
				event.Data = []byte{}
			}
		}
	}
	return event
}
