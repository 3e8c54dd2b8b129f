package feature

import (
	"cmp"
	"encoding/json"
	"slices"
	"strings"

	"github.com/stile-console/stile/internal/check"
	"github.com/stile-console/stile/internal/fault"
)

// Baseline is the part of the policy that is fixed when the process starts.
type Baseline struct {
	Environment   Environment
	Mode          Mode
	States        map[Key]State
	SelfMode      bool
	AllowTestMode bool
	// Cut lists the capabilities that were left out of the build.
	Cut []Key
	// Offline marks a command. It cannot see the server's environment, so it writes every change as an explicit override.
	Offline bool
}

// ParseKeys reads a comma list of built-in keys.
func ParseKeys(text string) ([]Key, error) {
	var keys []Key
	for _, item := range splitList(text) {
		key := Key(item)
		if err := check.OneOf("", &key, builtInKeys()...); err != nil {
			return nil, err
		}
		keys = append(keys, key)
	}
	return keys, nil
}

// ParseStates reads "key=state,key=state", or the same as a JSON object. Store.CheckBaseline checks the keys, since root may have added some.
func ParseStates(text string) (map[Key]State, error) {
	pairs := map[string]string{}
	if text = strings.TrimSpace(text); strings.HasPrefix(text, "{") {
		if json.Unmarshal([]byte(text), &pairs) != nil {
			return nil, fault.Invalid("", "This is not a JSON object of keys and states.")
		}
	} else {
		for _, item := range splitList(text) {
			key, state, found := strings.Cut(item, "=")
			if !found {
				return nil, fault.Invalid("", "%q must look like key=state.", check.Clip(item, 80))
			}
			if earlier, repeated := pairs[key]; repeated && earlier != state {
				return nil, fault.Invalid("", "%q is given two different states.", check.Clip(key, 80))
			}
			pairs[key] = state
		}
	}
	states := make(map[Key]State, len(pairs))
	for key, text := range pairs {
		state, err := ParseState("", text)
		if err != nil {
			return nil, err
		}
		states[Key(strings.ToLower(strings.TrimSpace(key)))] = state
	}
	return states, nil
}

// CheckMode refuses test mode in production, unless it was allowed.
func (b Baseline) CheckMode(mode Mode) error {
	if mode == Test && cmp.Or(b.Environment, EnvProd) == EnvProd && !b.AllowTestMode {
		return fault.Conflict("Test mode is refused in prod. Set STILE_ALLOW_TEST_MODE=true to allow it.")
	}
	return nil
}

// lock gives the state that no stored row can change, if there is one.
func (b Baseline) lock(capability Capability) (State, Source, bool) {
	switch {
	case slices.Contains(b.Cut, capability.Key):
		return Hidden, FromBuild, true
	case b.SelfMode && capability.OffInSelfMode:
		return Disabled, FromSelfMode, true
	default:
		return "", "", false
	}
}

// below gives the state that holds when there is no override.
func (b Baseline) below(capability Capability) (State, Source) {
	if state, set := b.States[capability.Key]; set {
		return state, FromEnvironment
	}
	return cmp.Or(capability.Default, Hidden), FromDefault
}

// splitList splits at commas, semicolons and line ends, and drops the brackets and quotes of a JSON array.
func splitList(text string) []string {
	var items []string
	for item := range strings.FieldsFuncSeq(text, func(r rune) bool { return strings.ContainsRune(",;\n", r) }) {
		if item = strings.Trim(item, " \t\r[]\""); item != "" {
			items = append(items, item)
		}
	}
	return items
}
