package dialect

import (
	"bytes"
	"encoding/base64"
	"encoding/json"
	"strings"
)

// envelopeTag begins an envelope. It is base64 itself, since Gemini's clients decode a signature and encode it again.
// Its first letter is a rare one, which keeps the search through a long body quick.
const envelopeTag = "ZStileSealV1"

// Seal is what an upstream needs to get its reasoning back. It travels with the caller, in an envelope.
// Callers keep envelopes for as long as they keep conversations, so the JSON names must not change.
type Seal struct {
	// Origin and Key are those of the Target that made it.
	Origin string `json:"o,omitempty"`
	Key    string `json:"k,omitempty"`
	// Form, ID and Data mean something to the upstream's dialect alone. Without a form, nothing must come back.
	Form string `json:"f,omitempty"`
	ID   string `json:"i,omitempty"`
	Data string `json:"d,omitempty"`
	// NeedsText says that the thought's text must come back too. Text has it, unless the caller is sure to return it.
	NeedsText bool   `json:"n,omitempty"`
	Text      string `json:"t,omitempty"`
}

// WithText gives the seal with its thought's text, if it needs that and lacks it.
func (s Seal) WithText(text string) Seal {
	if s.NeedsText && s.Text == "" {
		s.Text = text
	}
	return s
}

// Wrap puts in an envelope those of some seals that must come back.
func Wrap(seals ...Seal) string {
	needed := []Seal{}
	for _, seal := range seals {
		if seal.Form != "" {
			needed = append(needed, seal)
		}
	}
	encoded, _ := json.Marshal(needed) // Text always encodes.
	return envelopeTag + base64.StdEncoding.EncodeToString(encoded)
}

// IsEnvelope tells an envelope from an upstream's own signature.
func IsEnvelope(signature string) bool { return strings.HasPrefix(signature, envelopeTag) }

// MayHaveEnvelope is a quick test of a whole body.
func MayHaveEnvelope(body []byte) bool { return bytes.Contains(body, []byte(envelopeTag)) }

// Unwrap gives the seals in an envelope. It reports false for any other signature, and for a damaged envelope.
// The text is what came beside it, which belongs to a seal only if there is no other.
func Unwrap(signature, text string) ([]Seal, bool) {
	content, tagged := strings.CutPrefix(signature, envelopeTag)
	if !tagged {
		return nil, false
	}
	decoder := json.NewDecoder(base64.NewDecoder(base64.StdEncoding, strings.NewReader(StandardBase64(content))))
	if opening, err := decoder.Token(); err != nil || opening != json.Delim('[') {
		return nil, false
	}
	var seals []Seal
	for decoder.More() {
		var seal Seal
		// With its origin, a seal takes room in the request, which bounds how many there are.
		if err := decoder.Decode(&seal); err != nil || len(seal.Origin) != digestLength {
			return nil, false
		}
		seals = append(seals, seal)
	}
	if len(seals) == 1 {
		seals[0] = seals[0].WithText(text)
	}
	return seals, true
}

var urlAlphabet = strings.NewReplacer("-", "+", "_", "/")

// StandardBase64 respells base64 that is in the URL alphabet or has no padding, as Google's SDKs may send it.
func StandardBase64(data string) string {
	if strings.Contains(data, "-") || strings.Contains(data, "_") {
		data = urlAlphabet.Replace(data)
	}
	if strings.Contains(data, "\n") {
		data = strings.Join(strings.Fields(data), "")
	}
	return data + "==="[:(4-len(data)%4)%4]
}

// Thoughts gives a part for each seal in a signature that a caller handed back, with the text that came beside it.
// Any other signature gives one that belongs to no target, so that it is listed as left out.
func Thoughts(signature, text, field string) []Part {
	seals, opened := Unwrap(signature, text)
	if !opened {
		seals = []Seal{{Form: "foreign"}}
	}
	parts := make([]Part, len(seals))
	for i := range seals {
		parts[i] = Part{Kind: ThoughtPart, Seal: &seals[i], Field: field}
	}
	return parts
}

// Envelope gathers the seals of an answer for a client that keeps no thought's text.
type Envelope struct {
	text  strings.Builder
	seals []Seal
}

// Think adds to the open thought.
func (e *Envelope) Think(text string) { e.text.WriteString(text) }

// Seal ends the open thought.
func (e *Envelope) Seal(seal Seal) {
	if seal.Form != "" {
		e.seals = append(e.seals, seal.WithText(e.text.String()))
	}
	e.text.Reset()
}

// IsEmpty reports that nothing must come back.
func (e *Envelope) IsEmpty() bool { return len(e.seals) == 0 }

// Take wraps the seals so far, and begins anew.
func (e *Envelope) Take() string {
	wrapped := Wrap(e.seals...)
	e.seals = nil
	return wrapped
}
