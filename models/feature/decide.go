package feature

import (
	"net/http"
	"slices"

	"github.com/stile-console/stile/internal/phrase"
)

// Action is what a request does with a capability.
type Action string

// The actions.
const (
	View   Action = "view"
	Mutate Action = "mutate"
)

// ActionOf gives the action of an HTTP method.
func ActionOf(method string) Action {
	if method == http.MethodGet || method == http.MethodHead {
		return View
	}
	return Mutate
}

// Actor is who asks. The zero value is anonymous.
type Actor struct {
	Root bool
	// Entitled lists the features that the actor holds an entitlement to.
	Entitled []Key
}

// Reason is why something is refused, in words that anyone may be told.
type Reason string

// The public reasons.
const (
	ReasonMaintenance   Reason = "maintenance"
	ReasonDisabled      Reason = "disabled"
	ReasonComingSoon    Reason = "coming_soon"
	ReasonHidden        Reason = "hidden"
	ReasonNotConfigured Reason = "not_configured"
)

// Rule is the step that settled a decision. It is for root's eyes.
type Rule string

// The rules.
const (
	ByMaintenance Rule = "maintenance"
	ByUnknownKey  Rule = "unknown_key"
	ByState       Rule = "state"
	ByAudience    Rule = "audience"
	ByAllowlist   Rule = "allowlist"
)

// UXHint tells a page how to show a refusal.
type UXHint struct {
	MessageKey   phrase.Text
	RedirectPath string
	Teaser       bool
}

// Decision is the answer to "may this actor do this now?".
type Decision struct {
	Allow        bool
	PublicReason Reason
	UXHint       UXHint
	Rule         Rule
}

// Decide is the one function behind the gate, the sidebar, the inspector and OFREP.
// It is pure, and the policy carries the environment and the mode.
func Decide(policy *Policy, key Key, action Action, actor Actor) Decision {
	row, known := policy.Row(key)
	if policy.Mode == Maintenance && !row.openInMaintenance(action) {
		return refuse(ReasonMaintenance, ByMaintenance, action)
	}
	if !known {
		return refuse(ReasonNotConfigured, ByUnknownKey, action)
	}
	state, rule := row.stateFor(actor)
	if state != Enabled {
		return refuse(Reason(state), rule, action)
	}
	if policy.Mode == Maintenance {
		rule = ByAllowlist
	}
	return Decision{Allow: true, Rule: rule}
}

func (r Row) openInMaintenance(action Action) bool {
	if action == View {
		return r.OpenToView
	}
	return r.OpenToMutate
}

// stateFor hides a capability from those outside its audience, so that not even its fallback or teaser tells them of it.
func (r Row) stateFor(actor Actor) (State, Rule) {
	if r.Audience == Everyone || r.State == Hidden {
		return r.State, ByState
	}
	if !actor.Root && !slices.Contains(actor.Entitled, r.Key) {
		return Hidden, ByAudience
	}
	if r.State == Enabled {
		return Enabled, ByAudience
	}
	return r.State, ByState
}

func refuse(reason Reason, rule Rule, action Action) Decision {
	hint := UXHint{MessageKey: "There is nothing here.", RedirectPath: "/"}
	switch reason {
	case ReasonMaintenance:
		hint = UXHint{MessageKey: "We are down for maintenance.", RedirectPath: "/status"}
	case ReasonComingSoon:
		hint = UXHint{MessageKey: "This is coming soon.", Teaser: action == View}
	case ReasonDisabled:
		hint.MessageKey = "This is switched off for now."
	case ReasonHidden, ReasonNotConfigured:
	}
	return Decision{PublicReason: reason, UXHint: hint, Rule: rule}
}
