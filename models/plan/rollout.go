package plan

import (
	"context"
	"slices"
	"time"

	"gorm.io/gorm"

	"github.com/stile-console/stile/models/access"
	"github.com/stile-console/stile/models/audit"
	"github.com/stile-console/stile/models/changelog"
	"github.com/stile-console/stile/models/db"
)

// Shift is one resource that some subscribers gain or lose.
type Shift struct {
	access.Resource
	Subscriptions int `json:"subscriptions"`
}

// Rollout is the difference between a plan's template and what its live subscriptions hold.
type Rollout struct {
	Added   []Shift `json:"added"`
	Removed []Shift `json:"removed"`
	// Subscriptions counts those that change.
	Subscriptions int `json:"subscriptions"`

	granted []access.Entitlement
	dropped []int64
}

// PreviewRollout says what ApplyToSubscribers would do.
func (s *Store) PreviewRollout(ctx context.Context, planID int64) (Rollout, error) {
	plan, err := db.ByID[Plan](s.db.Read(ctx), planID)
	if err != nil {
		return Rollout{}, err
	}
	return readRollout(s.db.Read(ctx), plan, s.db.Now())
}

// ApplyToSubscribers brings a plan's live subscriptions into line with its template. What root revoked stays revoked.
func (s *Store) ApplyToSubscribers(ctx context.Context, planID int64, version *int64) (Rollout, error) {
	return changelog.Make(ctx, s.db, changelog.Anyone, func(tx *db.Tx) (Rollout, error) {
		plan, err := db.ByID[Plan](tx.DB, planID)
		if err != nil {
			return Rollout{}, err
		}
		if err := db.CheckVersion(plan.Version, version); err != nil {
			return Rollout{}, err
		}
		rollout, err := readRollout(tx.DB, plan, tx.Now)
		if err != nil {
			return Rollout{}, err
		}
		if err := access.Replace(tx, rollout.dropped, rollout.granted); err != nil {
			return Rollout{}, err
		}
		return rollout, audit.Record(tx, "plan.apply_to_subscribers", planID, nil, rollout)
	})
}

// applyTemplate brings one subscription into line with its plan's template.
func applyTemplate(tx *db.Tx, plan Plan, subscription Subscription) error {
	held, err := access.BySubscription(tx.DB, tx.Model(&Subscription{}).Select("id").Where("id = ?", subscription.ID))
	if err != nil {
		return err
	}
	var rollout Rollout
	rollout.compare(subscription, held[subscription.ID], plan.Template.Resources(), tx.Now)
	return access.Replace(tx, rollout.dropped, rollout.granted)
}

func readRollout(query *gorm.DB, plan Plan, now time.Time) (Rollout, error) {
	subscriptions, err := db.All[Subscription](liveOfPlan(query, plan.ID, now))
	if err != nil {
		return Rollout{}, err
	}
	held, err := access.BySubscription(query, liveOfPlan(query, plan.ID, now).Select("id"))
	if err != nil {
		return Rollout{}, err
	}
	wanted := plan.Template.Resources()
	rollout := Rollout{Added: []Shift{}, Removed: []Shift{}}
	for _, subscription := range subscriptions {
		rollout.compare(subscription, held[subscription.ID], wanted, now)
	}
	return rollout, nil
}

func (r *Rollout) compare(subscription Subscription, held []access.Entitlement, wanted []access.Resource, now time.Time) {
	changed := false
	surplus := make(map[access.Resource]bool, len(held))
	for _, row := range held {
		surplus[row.Resource] = true
	}
	for _, resource := range wanted {
		if !surplus[resource] {
			r.granted = append(r.granted, subscription.entitlement(resource, now))
			r.Added = countShift(r.Added, resource)
			changed = true
		}
		delete(surplus, resource)
	}
	for _, row := range held {
		if surplus[row.Resource] && row.Status != access.Revoked {
			r.dropped = append(r.dropped, row.ID)
			r.Removed = countShift(r.Removed, row.Resource)
			changed = true
		}
	}
	if changed {
		r.Subscriptions++
	}
}

func countShift(shifts []Shift, resource access.Resource) []Shift {
	index := slices.IndexFunc(shifts, func(shift Shift) bool { return shift.Resource == resource })
	if index < 0 {
		return append(shifts, Shift{Resource: resource, Subscriptions: 1})
	}
	shifts[index].Subscriptions++
	return shifts
}
