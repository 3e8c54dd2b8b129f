package feature

import (
	"context"
	"maps"
	"strconv"

	"github.com/stile-console/stile/internal/check"
	"github.com/stile-console/stile/internal/fault"
	"github.com/stile-console/stile/models/audit"
	"github.com/stile-console/stile/models/db"
)

// Edit says which version its editor saw, if any, and why they make it.
type Edit struct {
	Version *int64 `json:"policyVersion"`
	Reason  string `json:"reason"`
}

// draft is the stored policy while a transaction changes it.
type draft struct {
	tx *db.Tx
	// policy is what held before the change.
	policy *Policy
	rows   overrides
}

// ErrStale refuses an edit made from an outdated version.
var ErrStale = fault.Conflict("Someone else changed the policy first, so nothing was changed. Look at it again.")

// edit runs every change to the policy: one at a time, versioned, audited, and in force here when it returns.
func (s *Store) edit(ctx context.Context, edit Edit, change func(d *draft) error) (*Policy, error) {
	if err := check.Line("reason", &edit.Reason, 200); err != nil {
		return s.Policy(), err
	}
	err := s.db.Write(ctx, func(tx *db.Tx) error {
		if err := tx.LockName("policy"); err != nil {
			return err
		}
		settings, err := db.ReadSettings(tx.DB)
		if err != nil {
			return err
		}
		before := overridesIn(settings)
		d := &draft{tx: tx, policy: resolve(s.baseline, settings), rows: maps.Clone(before)}
		if edit.Version != nil && *edit.Version != d.policy.Version {
			return ErrStale
		}
		if err := change(d); err != nil || maps.Equal(before, d.rows) {
			return err
		}
		if err := s.followKeys(d, before); err != nil {
			return err
		}
		return d.save(before, edit.Reason)
	})
	// After a refusal too, so that the editor is shown what it clashed with.
	if refreshErr := s.Refresh(context.WithoutCancel(ctx)); refreshErr != nil {
		s.db.Log.Warn("could not reread the policy after an edit", "error", refreshErr)
	}
	return s.Policy(), err
}

func (d *draft) save(before overrides, reason string) error {
	// History counts too, in case the version row was deleted by hand.
	var latest int64
	if err := d.tx.Model(&Version{}).Select("COALESCE(MAX(version), 0)").Scan(&latest).Error; err != nil {
		return err
	}
	version := Version{
		Version: max(latest, d.policy.Version) + 1, CreatedAt: d.tx.Now, ActorName: audit.ActorOf(d.tx.Context()).Name,
		Reason: reason, Before: before, After: d.rows,
	}
	stored := maps.Clone(d.rows)
	stored[versionName] = strconv.FormatInt(version.Version, 10)
	if err := d.tx.WriteSettings(before, stored); err != nil {
		return err
	}
	if err := d.tx.Create(&version).Error; err != nil {
		return err
	}
	return audit.Record(d.tx, "policy.update", version.Version, before, d.rows)
}

func (d *draft) setState(row Row, state State) {
	disableName, stateName := disablePrefix+string(row.Key), statePrefix+string(row.Key)
	delete(d.rows, disableName)
	delete(d.rows, stateName)
	switch below, _ := d.policy.Baseline.below(row.Capability); {
	case state == Disabled:
		d.rows[disableName] = "true"
	case state != Enabled:
		d.rows[disableName], d.rows[stateName] = "true", string(state)
	case below != Enabled || d.policy.Baseline.Offline:
		d.rows[disableName] = "false"
	}
}

func (d *draft) setMode(mode Mode) {
	d.rows[modeName] = string(mode)
	if baseline := d.policy.Baseline; mode == Normal && baseline.Mode == "" && !baseline.Offline {
		delete(d.rows, modeName)
	}
}

// put stores a value, or deletes its row when the value is the default.
func (d *draft) put(name, value, byDefault string) {
	d.rows[name] = value
	if value == byDefault {
		delete(d.rows, name)
	}
}
