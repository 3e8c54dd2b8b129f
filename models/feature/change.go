package feature

import (
	"cmp"
	"context"
	"maps"
	"slices"
	"strings"

	"github.com/stile-console/stile/internal/check"
	"github.com/stile-console/stile/internal/fault"
)

// Change is an edit of the policy, as it was typed. What is left out stays.
type Change struct {
	Version    *int64            `json:"policyVersion"`
	Reason     string            `json:"reason"`
	Mode       *string           `json:"operationalMode"`
	Message    *string           `json:"maintenanceMessage"`
	States     map[string]string `json:"capabilities"`
	Audiences  map[string]string `json:"audiences"`
	Allowlists struct {
		View   *[]string `json:"view"`
		Mutate *[]string `json:"mutate"`
	} `json:"allowlists"`
}

// Apply makes a change, whole or not at all.
func (s *Store) Apply(ctx context.Context, change Change) (*Policy, error) {
	// Locks are refused first, because they need no database.
	for text := range change.States {
		if row, err := s.Policy().Find("", text); err == nil && row.Source.IsLock() {
			return s.Policy(), lockedFault(row)
		}
	}
	return s.edit(ctx, Edit{Version: change.Version, Reason: change.Reason}, func(d *draft) error {
		return cmp.Or(
			d.applyMode(change.Mode), d.applyMessage(change.Message), d.applyStates(change.States), d.applyAudiences(change.Audiences),
			d.applyAllowlist(viewListName, change.Allowlists.View, func(row Row) bool { return row.Key.IsAdmin() }),
			d.applyAllowlist(mutateListName, change.Allowlists.Mutate, func(Row) bool { return false }),
		)
	})
}

// RestoreDefaults deletes every state override, and leaves the mode and the audiences.
func (s *Store) RestoreDefaults(ctx context.Context, edit Edit) (*Policy, error) {
	return s.edit(ctx, edit, func(d *draft) error {
		maps.DeleteFunc(d.rows, func(name, _ string) bool {
			return strings.HasPrefix(name, disablePrefix) || strings.HasPrefix(name, statePrefix)
		})
		return nil
	})
}

func (d *draft) applyMode(text *string) error {
	if text == nil {
		return nil
	}
	mode, err := ParseMode("operationalMode", *text)
	if err = cmp.Or(err, d.policy.Baseline.CheckMode(mode)); err != nil {
		return err
	}
	d.setMode(mode)
	if mode == d.policy.Mode {
		return nil
	}
	// Root has taken over, so the end of a running window must not change the mode again.
	return d.tx.Model(&Schedule{}).Where("status = ?", Running).Update("status", Cancelled).Error
}

func (d *draft) applyMessage(text *string) error {
	if text == nil {
		return nil
	}
	message := *text
	err := check.Paragraphs("maintenanceMessage", &message, maxMessageLength)
	d.put(messageName, message, "")
	return err
}

func (d *draft) applyStates(states map[string]string) error {
	for _, key := range slices.Sorted(maps.Keys(states)) {
		row, keyErr := d.policy.Find("capabilities", key)
		state, stateErr := ParseState("capabilities", states[key])
		if err := cmp.Or(keyErr, stateErr); err != nil {
			return err
		}
		d.setState(row, state)
	}
	return nil
}

func (d *draft) applyAudiences(audiences map[string]string) error {
	for _, key := range slices.Sorted(maps.Keys(audiences)) {
		row, keyErr := d.policy.Find("audiences", key)
		audience, audienceErr := ParseAudience("audiences", audiences[key])
		if err := cmp.Or(keyErr, audienceErr); err != nil {
			return err
		}
		if !row.HasAudience && audience != Everyone {
			return fault.Invalid("audiences", "%s has no audience. Only web_*, relay, tickets and your own keys have one.", row.Key)
		}
		d.put(audiencePrefix+string(row.Key), string(audience), string(Everyone))
	}
	return nil
}

func (d *draft) applyAllowlist(name string, typed *[]string, byDefault func(Row) bool) error {
	if typed == nil {
		return nil
	}
	listed := map[Key]bool{}
	for _, key := range *typed {
		row, err := d.policy.Find("allowlists", key)
		if err != nil {
			return err
		}
		listed[row.Key] = true
	}
	d.put(name, joinKeys(d.policy.Keys(func(row Row) bool { return listed[row.Key] })), joinKeys(d.policy.Keys(byDefault)))
	return nil
}

func joinKeys(keys []Key) string {
	names := make([]string, len(keys))
	for i, key := range keys {
		names[i] = string(key)
	}
	return strings.Join(names, ",")
}

func lockedFault(row Row) error {
	if row.Source == FromBuild {
		return fault.Conflict("%s is locked: it was cut from this build.", row.Key)
	}
	return fault.Conflict("%s is locked off by self mode.", row.Key)
}
