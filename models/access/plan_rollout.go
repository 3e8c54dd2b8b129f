package access

import (
	"context"
	"errors"
	"slices"
	"time"

	"gorm.io/gorm"

	"github.com/stile-console/stile/internal/fault"
	"github.com/stile-console/stile/models/audit"
	"github.com/stile-console/stile/models/changelog"
	"github.com/stile-console/stile/models/db"
)

// Shift is one resource that some subscribers gain or lose.
type Shift struct {
	Resource
	Subscriptions int `json:"subscriptions"`
}

// Rollout is the difference between a plan's template and what its live subscriptions hold.
type Rollout struct {
	Added   []Shift `json:"added"`
	Removed []Shift `json:"removed"`
	// Subscriptions counts those that change.
	Subscriptions int `json:"subscriptions"`

	granted []Entitlement
	dropped []int64
}

// PreviewRollout says what ApplyToSubscribers would do.
func (s *Store) PreviewRollout(ctx context.Context, planID int64) (Rollout, error) {
	plan, err := db.ByID[Plan](s.db.Read(ctx), planID)
	if err != nil {
		return Rollout{}, err
	}
	return planRollout(s.db.Read(ctx), plan, s.db.Now())
}

// ApplyToSubscribers brings a plan's live subscriptions into line with its template. What root revoked stays revoked.
func (s *Store) ApplyToSubscribers(ctx context.Context, planID int64, version *int64) (Rollout, error) {
	return changelog.Make(ctx, s.db, changelog.Anyone, func(tx *db.Tx) (Rollout, error) {
		plan, err := db.ByID[Plan](tx.DB, planID)
		if err != nil {
			return Rollout{}, err
		}
		if version != nil && *version != plan.Version {
			return Rollout{}, fault.Stale()
		}
		rollout, err := planRollout(tx.DB, plan, tx.Now)
		if err != nil {
			return rollout, err
		}
		return rollout, run(
			func() error { return deleteEntitlements(tx, rollout.dropped) },
			func() error { return db.Insert(tx, rollout.granted) },
			func() error { return audit.Record(tx, "plan.apply_to_subscribers", planID, nil, rollout) },
		)
	})
}

func planRollout(query *gorm.DB, plan Plan, now time.Time) (Rollout, error) {
	live := func() *gorm.DB {
		return inStatus(query.Model(&Subscription{}), Active, now).Where("plan_id = ?", plan.ID)
	}
	subscriptions, subscriptionsErr := db.All[Subscription](live())
	rows, rowsErr := db.All[Entitlement](query.Select("id, source_id, resource_type, resource_id, resource_key, status").
		Where("source_type IN ? AND source_id IN (?)", subscriptionSources, live().Select("id")).Order("id"))
	held := map[int64][]Entitlement{}
	for _, row := range rows {
		held[row.SourceID] = append(held[row.SourceID], row)
	}
	wanted := plan.Template.Resources()
	rollout := Rollout{Added: []Shift{}, Removed: []Shift{}}
	for _, subscription := range subscriptions {
		rollout.compare(subscription, held[subscription.ID], wanted, now)
	}
	return rollout, errors.Join(subscriptionsErr, rowsErr)
}

func (r *Rollout) compare(subscription Subscription, held []Entitlement, wanted []Resource, now time.Time) {
	changes := len(r.granted) + len(r.dropped)
	surplus := make(map[Resource]bool, len(held))
	for _, row := range held {
		surplus[row.Resource] = true
	}
	for _, resource := range wanted {
		if !surplus[resource] {
			r.granted, r.Added = append(r.granted, subscription.entitlement(resource, now)), count(r.Added, resource)
		}
		delete(surplus, resource)
	}
	for _, row := range held {
		if surplus[row.Resource] && row.Status != Revoked {
			r.dropped, r.Removed = append(r.dropped, row.ID), count(r.Removed, row.Resource)
		}
	}
	if len(r.granted)+len(r.dropped) > changes {
		r.Subscriptions++
	}
}

func count(shifts []Shift, resource Resource) []Shift {
	index := slices.IndexFunc(shifts, func(shift Shift) bool { return shift.Resource == resource })
	if index < 0 {
		return append(shifts, Shift{Resource: resource, Subscriptions: 1})
	}
	shifts[index].Subscriptions++
	return shifts
}

func deleteEntitlements(tx *db.Tx, ids []int64) error {
	for chunk := range slices.Chunk(ids, db.BatchSize) {
		if err := tx.Delete(&Entitlement{}, chunk).Error; err != nil {
			return err
		}
	}
	return nil
}
