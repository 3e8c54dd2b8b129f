package access

import (
	"context"
	"time"

	"gorm.io/gorm"

	"github.com/stile-console/stile/models/db"
)

var subscriptionSources = []SourceType{FromSubscription, FromTrial}

// Subscription ties a subject to a plan.
type Subscription struct {
	ID int64 `json:"id"`
	Subject
	// PlanID is nil once the plan has been deleted.
	PlanID   *int64 `json:"plan_id"`
	PlanName string `json:"plan_name"`
	Status   Status `json:"status"`
	// Live is true or nil, so that the unique key allows one live row and any history.
	Live         *bool `json:"-"`
	Trial        bool  `json:"trial"`
	BeganAsTrial bool  `json:"-"`
	// CancelAtEnd marks a subscription that its user cancelled, and that runs out its term.
	CancelAtEnd bool      `json:"cancel_at_end"`
	StartsAt    time.Time `json:"starts_at"`
	ExpiresAt   time.Time `json:"expires_at"`
	Version     int64     `json:"version"`

	SubjectName string `json:"subject_name,omitempty" gorm:"->"`
}

// IsFor reports whether the subscription is to a plan.
func (s Subscription) IsFor(planID int64) bool { return s.PlanID != nil && *s.PlanID == planID }

// at gives the subscription with the status that the clock decides.
func (s Subscription) at(now time.Time) Subscription {
	if s.Status == Active && !s.ExpiresAt.After(now) {
		s.Status = Expired
	}
	return s
}

func (s Subscription) sourceType() SourceType {
	if s.Trial {
		return FromTrial
	}
	return FromSubscription
}

// Filter finds the subscription's entitlements.
func (s Subscription) Filter() Filter { return Filter{SourceType: s.sourceType(), SourceID: s.ID} }

func (s Subscription) entitlement(resource Resource, now time.Time) Entitlement {
	return Entitlement{
		Subject: s.Subject, Resource: resource, SourceType: s.sourceType(), SourceID: s.ID,
		Status: s.Status, ExpiresAt: &s.ExpiresAt, Version: 1, CreatedAt: now,
	}
}

// SubscriptionFilter narrows a list of subscriptions. Empty fields match all.
type SubscriptionFilter struct {
	Search string
	Subject
	PlanID int64
	Status Status
}

func withSubjectName(query *gorm.DB) *gorm.DB {
	return query.Select("subscriptions.*, " + subjectName + " AS subject_name")
}

// Subscriptions reads a page of subscriptions.
func (s *Store) Subscriptions(ctx context.Context, filter SubscriptionFilter, paging db.Paging) (db.Page[Subscription], error) {
	now := s.db.Now()
	query := search(withSubjectName(s.db.Read(ctx)), filter.Search, subjectNames, "plan_name")
	query = db.Filter(db.Filter(query, "subject_type", filter.SubjectType), "subject_id", filter.SubjectID)
	page, err := db.List(inStatus(db.Filter(query, "plan_id", filter.PlanID), filter.Status, now), paging, func(row Subscription) int64 { return row.ID })
	for i, row := range page.Items {
		page.Items[i] = row.at(now)
	}
	return page, err
}

// Subscription reads a subscription.
func (s *Store) Subscription(ctx context.Context, id int64) (Subscription, error) {
	row, err := db.ByID[Subscription](withSubjectName(s.db.Read(ctx)), id)
	return row.at(s.db.Now()), err
}

// Live reads a subject's live subscription, or gives nil.
func (s *Store) Live(ctx context.Context, subject Subject) (*Subscription, error) {
	return LiveAt(s.db.Read(ctx), subject, s.db.Now())
}

// LiveAt is Live on the caller's query or transaction.
func LiveAt(query *gorm.DB, subject Subject, now time.Time) (*Subscription, error) {
	rows, err := db.All[Subscription](inStatus(subject.rows(query), Active, now))
	if len(rows) == 0 {
		return nil, err
	}
	return &rows[0], err
}
