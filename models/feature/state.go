package feature

import (
	"strings"

	"github.com/stile-console/stile/internal/check"
)

// State is how available a capability is.
type State string

// The states.
const (
	Enabled    State = "enabled"
	ComingSoon State = "coming_soon"
	Disabled   State = "disabled"
	Hidden     State = "hidden"
)

// States lists the states in the order of the matrix.
func States() []State { return []State{Enabled, ComingSoon, Disabled, Hidden} }

// Audience is whom an available capability is for.
type Audience string

// The audiences.
const (
	Everyone Audience = "everyone"
	Entitled Audience = "entitled"
)

// Mode is the state of the whole server.
type Mode string

// The modes.
const (
	Normal      Mode = "normal"
	Maintenance Mode = "maintenance"
	Test        Mode = "test"
)

// Environment is the kind of deployment.
type Environment string

// The environments.
const (
	EnvDev  Environment = "dev"
	EnvTest Environment = "test"
	EnvProd Environment = "prod"
)

// Source is the level of precedence that set a state or a mode.
type Source string

// The sources, highest first.
const (
	FromBuild       Source = "build"
	FromSelfMode    Source = "self_mode"
	FromOverride    Source = "override"
	FromEnvironment Source = "environment"
	FromDefault     Source = "default"
)

// IsLock reports a source that nothing stored can override.
func (s Source) IsLock() bool { return s == FromBuild || s == FromSelfMode }

var wordSeparators = strings.NewReplacer("-", "_", " ", "_")

// ParseState reads a state in any case, and names the valid ones if it is none.
func ParseState(field, text string) (State, error) {
	state := State(wordSeparators.Replace(strings.TrimSpace(text)))
	err := check.OneOf(field, &state, States()...)
	return state, err
}

// ParseMode reads a mode in the same way.
func ParseMode(field, text string) (Mode, error) {
	mode := Mode(text)
	err := check.OneOf(field, &mode, Normal, Maintenance, Test)
	return mode, err
}

// ParseAudience reads an audience in the same way.
func ParseAudience(field, text string) (Audience, error) {
	audience := Audience(text)
	err := check.OneOf(field, &audience, Everyone, Entitled)
	return audience, err
}
