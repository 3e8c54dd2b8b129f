// Package jsonscan validates a JSON object and finds its members in one pass, without copying.
// It goes through text eight bytes at a time, which is what a megabyte of prompt needs and the general libraries lack.
package jsonscan

import (
	"encoding/binary"
	"encoding/json"
	"errors"
	"fmt"
	"math/bits"
)

const (
	// MaxDepth and MaxMembers bound the stack and the result.
	MaxDepth   = 500
	MaxMembers = 1000
	longString = 1 << 10
)

// ErrNotObject reports a body that does not begin as an object.
var ErrNotObject = errors.New("it is not a JSON object")

// Member is one top-level member. Its value is the bytes from Start to End.
type Member struct {
	Name       string
	Start, End int
}

type scanner struct {
	data    []byte
	at      int
	members []Member
	onLong  func(name, text []byte)
	limit   error
}

// Object gives the members of an object in order, repeats included.
// OnLong, which may be nil, sees each string of a kilobyte or more at any depth, and the name of the member that holds it, both still escaped.
func Object(data []byte, onLong func(name, text []byte)) ([]Member, error) {
	s := scanner{data: data, onLong: onLong, members: make([]Member, 0, 8)}
	if s.peek() != '{' {
		return nil, ErrNotObject
	}
	valid := s.value(nil, 0)
	switch s.peek(); {
	case s.limit != nil:
		return nil, s.limit
	case valid && s.at == len(data):
		return s.members, nil
	case s.at >= len(data):
		return nil, errors.New("it ends too soon")
	default:
		return nil, fmt.Errorf("it has a mistake near byte %d", s.at+1)
	}
}

// peek skips white space, and gives the next byte, or 0 at the end.
func (s *scanner) peek() byte {
	for ; s.at < len(s.data); s.at++ {
		if b := s.data[s.at]; b != ' ' && b != '\n' && b != '\t' && b != '\r' {
			return b
		}
	}
	return 0
}

func (s *scanner) value(name []byte, depth int) bool {
	switch s.peek() {
	case '"':
		text, valid := s.text()
		if valid && len(text) >= longString && s.onLong != nil {
			s.onLong(name, text)
		}
		return valid
	case '{':
		return s.items('}', nil, depth)
	case '[':
		return s.items(']', name, depth)
	case 't':
		return s.word("true")
	case 'f':
		return s.word("false")
	case 'n':
		return s.word("null")
	default:
		return s.number()
	}
}

func (s *scanner) items(closer byte, name []byte, depth int) bool {
	if depth == MaxDepth {
		s.limit = fmt.Errorf("it is nested more than %d deep", MaxDepth)
		return false
	}
	if s.at++; s.peek() == closer {
		s.at++
		return true
	}
	for closer == '}' && s.member(depth) || closer == ']' && s.value(name, depth+1) {
		if s.peek(); !s.skip(',') {
			return s.skip(closer)
		}
	}
	return false
}

func (s *scanner) member(depth int) bool {
	if s.peek() != '"' {
		return false
	}
	quoted := s.at
	name, valid := s.text()
	if s.peek(); !valid || !s.skip(':') {
		return false
	}
	s.peek()
	start := s.at
	if !s.value(name, depth+1) {
		return false
	}
	if depth > 0 {
		return true
	}
	if len(s.members) == MaxMembers {
		s.limit = fmt.Errorf("it has more than %d fields", MaxMembers)
		return false
	}
	s.members = append(s.members, Member{Name: Unquote(s.data[quoted : quoted+len(name)+2]), Start: start, End: s.at})
	return true
}

// Unquote decodes a valid JSON string.
func Unquote(quoted []byte) string {
	for _, b := range quoted {
		if b == '\\' || b >= 0x80 {
			var text string
			_ = json.Unmarshal(quoted, &text) // It has been validated.
			return text
		}
	}
	return string(quoted[1 : len(quoted)-1])
}

func (s *scanner) text() ([]byte, bool) {
	start := s.at + 1
	s.at = start + textLength(s.data[start:])
	text := s.data[start:s.at]
	return text, s.skip('"')
}

// textLength counts the bytes that a string may hold, up to its closing quote or a mistake.
func textLength(data []byte) (at int) {
	const ones, highs = 0x0101010101010101, 0x8080808080808080
	for at < len(data) {
		if at+8 <= len(data) {
			// Flipping one bit takes the quote to 0x20, just above the control characters, so one subtraction finds both.
			word := binary.LittleEndian.Uint64(data[at : at+8])
			found := (((word ^ (ones * 0x02)) - ones*0x21) | ((word ^ (ones * '\\')) - ones)) &^ word & highs
			if found == 0 {
				at += 8
				continue
			}
			at += bits.TrailingZeros64(found) / 8
		} else if b := data[at]; b >= ' ' && b != '"' && b != '\\' {
			at++
			continue
		}
		if data[at] != '\\' || at+1 == len(data) {
			return at
		}
		switch data[at+1] {
		case 'n', '"', '\\', 't', 'r', '/', 'b', 'f':
			at += 2
		case 'u':
			if at+6 > len(data) || !isHex(data[at+2]) || !isHex(data[at+3]) || !isHex(data[at+4]) || !isHex(data[at+5]) {
				return at
			}
			at += 6
		default:
			return at
		}
	}
	return at
}

func isHex(b byte) bool { return b-'0' < 10 || (b|0x20)-'a' < 6 }

func (s *scanner) number() bool {
	s.skip('-')
	if !s.skip('0') && !s.digits() {
		return false
	}
	if s.skip('.') && !s.digits() {
		return false
	}
	if s.skip('e') || s.skip('E') {
		_ = s.skip('+') || s.skip('-')
		return s.digits()
	}
	return true
}

func (s *scanner) digits() bool {
	start := s.at
	for s.at < len(s.data) && s.data[s.at]-'0' < 10 {
		s.at++
	}
	return s.at > start
}

func (s *scanner) word(word string) bool {
	for i := range len(word) {
		if !s.skip(word[i]) {
			return false
		}
	}
	return true
}

func (s *scanner) skip(b byte) bool {
	found := s.at < len(s.data) && s.data[s.at] == b
	if found {
		s.at++
	}
	return found
}
