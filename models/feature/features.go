package feature

// Features is one actor's view of one policy. A request builds it once, and its gate, handler and templates all read it.
type Features struct {
	Policy *Policy
	Actor  Actor

	onUnknown func(Key)
}

// Decide decides on something that needs all of the keys. The firmest refusal wins, so a teaser never stands for what is off.
func (f Features) Decide(action Action, keys ...Key) Decision {
	result := Decision{Allow: true}
	for i, key := range keys {
		decision := Decide(f.Policy, key, action, f.Actor)
		if decision.Rule == ByUnknownKey && f.onUnknown != nil {
			f.onUnknown(key)
		}
		if i == 0 || firmness(decision) > firmness(result) {
			result = decision
		}
	}
	return result
}

// Enabled reports whether the actor can view what needs all of the keys.
func (f Features) Enabled(keys ...Key) bool {
	return f.Decide(View, keys...).Allow
}

// State gives a capability's state as this actor may know it, whatever the mode.
func (f Features) State(key Key) State {
	row, known := f.Policy.Row(key)
	if !known || (key.IsAdmin() && !f.Actor.Root) {
		return Hidden
	}
	state, _ := row.stateFor(f.Actor)
	return state
}

// Visible gives the capabilities that this actor may know of: those enabled or coming soon.
func (f Features) Visible() map[Key]State {
	visible := map[Key]State{}
	for _, row := range f.Policy.Rows {
		if state := f.State(row.Key); state == Enabled || state == ComingSoon {
			visible[row.Key] = state
		}
	}
	return visible
}

func firmness(decision Decision) int {
	switch decision.PublicReason {
	case ReasonMaintenance:
		return 4
	case ReasonHidden, ReasonNotConfigured:
		return 3
	case ReasonDisabled:
		return 2
	case ReasonComingSoon:
		return 1
	default:
		return 0
	}
}
