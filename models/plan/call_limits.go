package plan

import (
	"slices"

	"github.com/stile-console/stile/internal/check"
	"github.com/stile-console/stile/internal/fault"
	"github.com/stile-console/stile/internal/wildcard"
	"github.com/stile-console/stile/models/price"
)

const (
	maxModels = 200
	// maxCallsPerMinute bounds the rows that the ledger counts for a call.
	maxCallsPerMinute = 10_000
)

func (l *Limits) checkCalls() error {
	if err := check.List("limits.models", &l.Models, maxModels, price.MaxModelLength); err != nil {
		return err
	}
	if err := check.Between("limits.calls_per_minute", l.CallsPerMinute, 0, maxCallsPerMinute); err != nil {
		return err
	}
	if len(l.Models) == 0 {
		l.Models = nil
	}
	const noWindow = "Set a spend window too. Without one, the plan pays for no calls."
	switch {
	case l.PaysForCalls():
		return nil
	case l.Models != nil:
		return fault.Invalid("limits.models", noWindow)
	case l.CallsPerMinute != Unlimited:
		return fault.Invalid("limits.calls_per_minute", noWindow)
	default:
		return nil
	}
}

// hasFewerCalls reports limits with a lower rate than the other's, or that may lack one of its models.
func (l Limits) hasFewerCalls(other Limits) bool {
	if limitSize(l.CallsPerMinute) < limitSize(other.CallsPerMinute) {
		return true
	}
	if l.Models == nil {
		return false
	}
	isLeftOut := func(theirs string) bool {
		return !slices.ContainsFunc(l.Models, func(own string) bool { return wildcard.Match(own, theirs) })
	}
	if other.Models == nil {
		return isLeftOut("*")
	}
	return slices.ContainsFunc(other.Models, isLeftOut)
}
