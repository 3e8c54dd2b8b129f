package dialect

import "github.com/stile-console/stile/internal/fault"

// Job is what the relay must know of a call that is no conversation, such as an image or a transcript.
// Its upstream bills it in full once it has begun, and its reply may count units in place of tokens, or nothing.
//
// The request's Estimate and Expected have only what the reply can count, so they tell whether a price fits it.
type Job struct {
	// Slow says that the upstream may be silent until all is made, even in a stream.
	Slow bool
	// Format is the caller's choice on which it depends what an upstream counts. It may be empty.
	Format string
	// Upgrades make an image dearer than the plain one, which is all that a price by the image covers.
	Upgrades []Named
	// Otherwise is set if the same call, put in another way, would be counted by more.
	Otherwise *Alternative
	// Guess estimates a reply that counted nothing to price. It gives nothing where an estimate would mean nothing.
	Guess func(meter *Meter) Count
	// RawType is set if the reply is not to be JSON. By the upstream's content type and the reply's first bytes,
	// it gives the type that the caller gets, or the empty one for a reply that is not what was asked for.
	RawType func(declared string, head []byte) string
}

// Count is all that a call may be charged by.
type Count struct {
	Tokens  Tokens
	Details Details
}

// Alternative is another way to put a call.
type Alternative struct {
	// Count has something of each measure that its reply could count.
	Count Count
	// Advice is the refusal that tells the caller of it.
	Advice *fault.Error
}

// ModelSharer is a dialect whose models some gateways also serve in conversations.
// Its claim to a name decides how Stile calls the model, and stops no translation of a client's call.
type ModelSharer interface {
	SharesModels()
}
