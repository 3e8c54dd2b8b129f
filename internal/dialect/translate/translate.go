// Package translate joins one dialect's reader to another's writer. It holds the rules that are the same for all pairs:
// the order of turns, the names of tools, the ids of calls, and whose reasoning goes back to whom.
package translate

import (
	"slices"

	"github.com/stile-console/stile/internal/catalogue"
	"github.com/stile-console/stile/internal/dialect"
	"github.com/stile-console/stile/internal/fault"
)

// Translation is a prompt put for one target. It keeps nothing of the request's body.
type Translation struct {
	// Outgoing may be cleared once it has been sent.
	Outgoing dialect.Outgoing
	// LeftOut grows while the answer is read.
	LeftOut dialect.LeftOut

	upstream dialect.Conversational
	target   dialect.Target
	names    *toolNames
	ids      *callIDs
}

// New writes a prompt for a target, and leaves the prompt as it is for the next one. A refusal is a fault.
func New(prompt *dialect.Prompt, upstream dialect.Conversational, target dialect.Target) (*Translation, error) {
	traits := target.Traits()
	t := &Translation{upstream: upstream, target: target, names: newToolNames(), ids: newCallIDs(traits)}
	fitted := *prompt
	fitted.Resumable = true
	fitted.LeftOut = slices.Clone(prompt.LeftOut)
	fitted.System = slices.DeleteFunc(slices.Clone(prompt.System), isBlank)
	fitSettings(&fitted, traits)
	if err := t.fitTools(&fitted); err != nil {
		return nil, err
	}
	if err := t.fitHistory(&fitted); err != nil {
		return nil, err
	}
	if len(fitted.Messages) == 0 {
		return nil, fault.Invalid(prompt.HistoryField, "No message has any content.")
	}
	outgoing, err := upstream.WriteRequest(&fitted, target)
	if err != nil {
		return nil, err
	}
	t.Outgoing = outgoing
	t.LeftOut = fitted.LeftOut
	return t, nil
}

func fitSettings(prompt *dialect.Prompt, traits catalogue.Traits) {
	if prompt.OutputLimit.Value > traits.OutputLimit {
		prompt.OutputLimit.Value = traits.OutputLimit
		prompt.LeftOut.Add(prompt.OutputLimit.Field)
	}
	if traits.FixedSampling {
		prompt.LeaveOutSampling()
	}
}
