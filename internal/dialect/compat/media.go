package compat

import (
	"bytes"
	"slices"
	"unicode"

	"github.com/stile-console/stile/internal/dialect"
)

const (
	attachmentBytes = dialect.AttachmentTokens * dialect.BytesPerToken
	// sampleBytes is how much of a run tells whether it is base64.
	sampleBytes = 256
)

// textNames are the fields in which a long run of letters is text, unless it looks encoded.
var textNames = []string{
	"text", "content", "input", "output", "prompt", "system", "instructions", "description", "arguments", "thinking",
}

// inBase64 marks the bytes of both alphabets, and the backslash, with which JSON may escape a slash or wrap a line.
var inBase64 = func() (marks [256]bool) {
	for _, b := range []byte(`ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/-_=\`) {
		marks[b] = true
	}
	return marks
}()

// mediaExcess gives the bytes by which the encoded media in a field's string is longer than as many attachments.
func mediaExcess(name string, text []byte) int {
	excess := 0
	// A run that is long enough to matter covers one of these places, so prose is hardly read.
	for at := attachmentBytes; at < len(text); at += attachmentBytes {
		start, end := runAround(text, at)
		if end-start > attachmentBytes && isMedia(name, text, start, end) {
			excess += end - start - attachmentBytes
		}
		at = end
	}
	return excess
}

func runAround(text []byte, at int) (start, end int) {
	start, end = at, at
	for start > 0 && inBase64[text[start-1]] {
		start--
	}
	for end < len(text) && inBase64[text[end]] {
		end++
	}
	return start, end
}

func isMedia(name string, text []byte, start, end int) bool {
	if bytes.HasSuffix(text[:start], []byte("base64,")) || looksEncoded(text[start:start+sampleBytes]) {
		return true
	}
	return end-start == len(text) && !slices.Contains(textNames, name)
}

func looksEncoded(sample []byte) bool {
	return bytes.ContainsFunc(sample, unicode.IsUpper) && bytes.ContainsFunc(sample, unicode.IsLower) &&
		bytes.ContainsFunc(sample, unicode.IsDigit)
}
