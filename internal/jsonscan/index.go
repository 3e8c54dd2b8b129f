package jsonscan

import (
	"strings"
	"unicode/utf16"
	"unicode/utf8"
)

// Token is one value of a document, or the name of a member. It is the bytes from Start to End.
// What a list or an object holds follows it directly, and Next is the place of the first token after that.
type Token struct{ Start, End, Next int32 }

// Index finds every token of a valid document in one pass. It reports false for one with more than a limit.
func Index(data []byte, limit int) ([]Token, bool) {
	tokens := make([]Token, 0, min(len(data)/64+16, limit))
	var open []int
	for at := 0; at < len(data); {
		start := at
		switch data[at] {
		case ' ', '\n', '\t', '\r', ',', ':':
			at++
			continue
		case '}', ']':
			at++
			closed := &tokens[open[len(open)-1]]
			closed.End, closed.Next = int32(at), int32(len(tokens))
			open = open[:len(open)-1]
			continue
		case '{', '[':
			at++
			open = append(open, len(tokens))
		case '"':
			at += textLength(data[at+1:]) + 2
		default:
			at += wordLength(data[at:])
		}
		if len(tokens) == limit {
			return nil, false
		}
		tokens = append(tokens, Token{Start: int32(start), End: int32(at), Next: int32(len(tokens) + 1)})
	}
	return tokens, true
}

func wordLength(data []byte) int {
	for at, b := range data {
		if b <= ' ' || b == ',' || b == '}' || b == ']' {
			return at
		}
	}
	return len(data)
}

var escaped = [256]byte{'n': '\n', 't': '\t', 'r': '\r', 'b': '\b', 'f': '\f', '"': '"', '\\': '\\', '/': '/'}

// Text decodes a valid JSON string. One without escapes is not copied.
func Text(quoted string) string {
	rest := quoted[1 : len(quoted)-1]
	at := strings.IndexByte(rest, '\\')
	if at < 0 {
		return rest
	}
	var text strings.Builder
	text.Grow(len(rest))
	for ; at >= 0; at = strings.IndexByte(rest, '\\') {
		text.WriteString(rest[:at])
		if rest[at+1] != 'u' {
			text.WriteByte(escaped[rest[at+1]])
			rest = rest[at+2:]
			continue
		}
		letter, length := escapedRune(rest[at:])
		text.WriteRune(letter)
		rest = rest[at+length:]
	}
	text.WriteString(rest)
	return text.String()
}

// escapedRune reads \uXXXX, or a pair of those. Half a pair becomes the replacement character when it is written.
func escapedRune(text string) (letter rune, length int) {
	const one = len(`\uXXXX`)
	letter = hexValue(text[2:one])
	if !utf16.IsSurrogate(letter) || !strings.HasPrefix(text[one:], `\u`) {
		return letter, one
	}
	if paired := utf16.DecodeRune(letter, hexValue(text[one+2:2*one])); paired != utf8.RuneError {
		return paired, 2 * one
	}
	return letter, one
}

func hexValue(digits string) (value rune) {
	for _, digit := range []byte(digits) {
		if digit > '9' {
			digit = (digit | 0x20) - 'a' + '0' + 10
		}
		value = value<<4 | rune(digit-'0')
	}
	return value
}
