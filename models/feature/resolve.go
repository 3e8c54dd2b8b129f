package feature

import (
	"cmp"
	"maps"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/stile-console/stile/internal/check"
	"github.com/stile-console/stile/internal/phrase"
)

// The names of the policy's rows in app_settings.
const (
	disablePrefix  = "feature_disable_"
	statePrefix    = "feature_state_"
	audiencePrefix = "feature_audience_"
	customPrefix   = "feature_custom_"
	modeName       = "operational_mode"
	messageName    = "maintenance_message"
	viewListName   = "maintenance_allow_view"
	mutateListName = "maintenance_allow_mutate"
	versionName    = "policy_version"
)

var customKeyPattern = regexp.MustCompile(`^[a-z][a-z0-9_.-]{0,63}$`)

// overrides is the policy as app_settings stores it.
type overrides map[string]string

// overridesIn picks the policy's rows, less its version, from all of app_settings.
func overridesIn(settings map[string]string) overrides {
	stored := overrides{}
	for name, value := range settings {
		if strings.HasPrefix(name, "feature_") || slices.Contains([]string{modeName, messageName, viewListName, mutateListName}, name) {
			stored[name] = value
		}
	}
	return stored
}

// resolve applies the order of precedence. It is pure: with no settings it gives the baseline and its locks.
func resolve(baseline Baseline, settings map[string]string) *Policy {
	policy := &Policy{Baseline: baseline, Message: settings[messageName], index: map[Key]int{}}
	policy.Version, _ = strconv.ParseInt(strings.TrimSpace(settings[versionName]), 10, 64) // Unreadable is 0.
	policy.resolveMode(settings)
	viewList, hasViewList := settings[viewListName]
	view, mutate := splitList(strings.ToLower(viewList)), splitList(strings.ToLower(settings[mutateListName]))
	for _, capability := range append(BuiltIn(), customCapabilities(settings)...) {
		name := string(capability.Key)
		row := Row{
			Capability: capability, Description: settings[customPrefix+name], Audience: policy.resolveAudience(capability, settings),
			OpenToView: slices.Contains(view, name) || (!hasViewList && capability.Key.IsAdmin()), OpenToMutate: slices.Contains(mutate, name),
		}
		row.State, row.Source = policy.resolveState(capability, settings)
		policy.index[row.Key] = len(policy.Rows)
		policy.Rows = append(policy.Rows, row)
	}
	for _, name := range slices.Sorted(maps.Keys(settings)) {
		if key, found := strings.CutPrefix(name, disablePrefix); found {
			if _, known := policy.index[Key(key)]; !known {
				policy.warn("The row %s names no capability, and is ignored.", name)
			}
		}
	}
	for _, key := range slices.Sorted(maps.Keys(baseline.States)) {
		if _, known := policy.index[key]; !known {
			policy.warn("STILE_FEATURES names %s, which was removed, so it is ignored.", key)
		}
	}
	return policy
}

func customCapabilities(settings map[string]string) []Capability {
	var custom []Capability
	for _, name := range slices.Sorted(maps.Keys(settings)) {
		if key, found := strings.CutPrefix(name, customPrefix); found && customKeyPattern.MatchString(key) && !slices.Contains(builtInKeys(), Key(key)) {
			custom = append(custom, Capability{Key: Key(key), HasAudience: true})
		}
	}
	return custom
}

func (p *Policy) resolveMode(settings map[string]string) {
	p.Mode, p.ModeSource = cmp.Or(p.Baseline.Mode, Normal), FromDefault
	if p.Baseline.Mode != "" {
		p.ModeSource = FromEnvironment
	}
	if text, stored := settings[modeName]; stored {
		if mode, err := ParseMode("", text); err == nil {
			p.Mode, p.ModeSource = mode, FromOverride
		} else {
			p.warnUnreadable(modeName, text, string(p.Mode))
		}
	}
	if p.Baseline.CheckMode(p.Mode) != nil {
		p.Mode = Normal
		p.warn("Test mode is stored, but it is not allowed in prod, so the mode is normal.")
	}
}

func (p *Policy) resolveState(capability Capability, settings map[string]string) (State, Source) {
	if state, source, locked := p.Baseline.lock(capability); locked {
		return state, source
	}
	disableName, stateName := disablePrefix+string(capability.Key), statePrefix+string(capability.Key)
	disable, overridden := settings[disableName]
	if !overridden {
		return p.Baseline.below(capability)
	}
	switch strings.ToLower(strings.TrimSpace(disable)) {
	case "false", "0", "no", "off":
		return Enabled, FromOverride
	case "true", "1", "yes", "on":
	default:
		p.warnUnreadable(disableName, disable, string(Hidden))
		return Hidden, FromOverride
	}
	refinement, refined := settings[stateName]
	if !refined {
		return Disabled, FromOverride
	}
	state, err := ParseState("", refinement)
	if err != nil || state == Enabled {
		p.warnUnreadable(stateName, refinement, string(Hidden))
		return Hidden, FromOverride
	}
	return state, FromOverride
}

func (p *Policy) resolveAudience(capability Capability, settings map[string]string) Audience {
	name := audiencePrefix + string(capability.Key)
	text, stored := settings[name]
	if !stored || !capability.HasAudience {
		return Everyone
	}
	audience, err := ParseAudience("", text)
	if err != nil {
		p.warnUnreadable(name, text, string(Entitled))
		return Entitled
	}
	return audience
}

func (p *Policy) warnUnreadable(name, value, meaning string) {
	p.warn("The row %s holds %q, which cannot be read, so it counts as %s.", name, check.Clip(value, 40), meaning)
}

func (p *Policy) warn(text phrase.Text, args ...any) {
	p.Warnings = append(p.Warnings, phrase.New(text, args...))
}
