package secret

import (
	"bytes"
	"encoding/binary"
	"unicode"
)

const (
	// shortRun is the least of a secret that is taken out. A shorter secret is a placeholder.
	shortRun = 8
	// longRun is taken out even if it could be words, which a key may have in it.
	longRun = 12
	mask    = "[key]"
)

// Redactor takes secrets out of text, whole or in part: upstreams quote a key with its end cut off or starred out.
type Redactor struct {
	// pieces has every run of shortRun bytes of every secret.
	pieces map[uint64]bool
	whole  map[string]bool
}

// NewRedactor makes a redactor.
func NewRedactor(secrets []string) Redactor {
	r := Redactor{pieces: map[uint64]bool{}, whole: map[string]bool{}}
	for _, secret := range secrets {
		r.whole[secret] = true
		for rest := []byte(secret); len(rest) >= shortRun; rest = rest[1:] {
			r.pieces[binary.LittleEndian.Uint64(rest)] = true
		}
	}
	return r
}

// Redact gives a copy of a text without any long run of a secret.
func (r Redactor) Redact(text []byte) []byte {
	clean := make([]byte, 0, len(text))
	for len(text) > 0 {
		length := r.runLength(text)
		if length > 0 && r.isTelling(text[:length]) {
			clean = append(clean, mask...)
			text = text[length:]
			continue
		}
		kept := 1
		if text[0] == '\\' {
			// Masking half of an escape would break the JSON around it.
			kept = min(2, len(text))
		}
		clean = append(clean, text[:kept]...)
		text = text[kept:]
	}
	return clean
}

// runLength gives how many bytes at the start of a text are of secrets.
func (r Redactor) runLength(text []byte) int {
	length := 0
	for at := 0; at+shortRun <= len(text) && r.pieces[binary.LittleEndian.Uint64(text[at:])]; at++ {
		length = at + shortRun
	}
	return length
}

func (r Redactor) isTelling(run []byte) bool {
	isMixedCase := bytes.ContainsFunc(run[1:], unicode.IsUpper) && bytes.ContainsFunc(run, unicode.IsLower)
	return len(run) >= longRun || r.whole[string(run)] || isMixedCase || bytes.ContainsFunc(run, unicode.IsDigit)
}
