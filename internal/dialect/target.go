package dialect

import (
	"slices"
	"strconv"

	"github.com/cespare/xxhash/v2"

	"github.com/stile-console/stile/internal/catalogue"
)

// Target is where a request goes: one API and one model, under one key of one channel.
type Target struct {
	API string
	// Model is the upstream's name for it.
	Model     string
	ChannelID int64
	KeyPrint  string
}

// Traits gives what the model accepts.
func (t Target) Traits() catalogue.Traits { return catalogue.TraitsOf(t.Model) }

// Origin tags the reasoning that the target makes. It has the model too, since one channel may front several vendors.
func (t Target) Origin() string {
	return Digest(strconv.FormatInt(t.ChannelID, 10) + " " + t.API + " " + t.Model)
}

// Key tags reasoning that only the same account can read.
func (t Target) Key() string { return Digest(t.KeyPrint) }

// Made reports reasoning that the target can take back.
func (t Target) Made(seal Seal) bool { return seal.Form != "" && seal.Origin == t.Origin() }

// Own gives the seals in an envelope that the target made. The text is as for Unwrap.
func (t Target) Own(envelope, text string) []Seal {
	seals, _ := Unwrap(envelope, text)
	return slices.DeleteFunc(seals, func(seal Seal) bool { return !t.Made(seal) })
}

const digestLength = 12

// Digest gives twelve letters and digits that stand for a text.
func Digest(text string) string {
	digits := "000000000000" + strconv.FormatUint(xxhash.Sum64String(text), 36)
	return digits[len(digits)-digestLength:]
}
