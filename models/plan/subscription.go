package plan

import (
	"cmp"
	"context"
	"time"

	"gorm.io/gorm"

	"github.com/stile-console/stile/internal/fault"
	"github.com/stile-console/stile/models/access"
	"github.com/stile-console/stile/models/db"
)

// Subscription ties a subject to a plan.
type Subscription struct {
	ID int64 `json:"id"`
	access.Subject
	// PlanID is nil once the plan has been deleted.
	PlanID   *int64        `json:"plan_id"`
	PlanName string        `json:"plan_name"`
	Status   access.Status `json:"status"`
	// Live is true or nil, so that the unique key allows one live row and any history.
	Live         *bool `json:"-"`
	Trial        bool  `json:"trial"`
	BeganAsTrial bool  `json:"-"`
	// CodeUntil is the end of its last time from a code, which may have been sold elsewhere and is never credited.
	CodeUntil *time.Time `json:"-"`
	// ResumedAt is when it last came back after it had lapsed.
	ResumedAt *time.Time `json:"-"`
	// TermStarts has the start of the running traffic cycle, and those of the terms after it, paid or not.
	TermStarts []time.Time `json:"-" gorm:"serializer:json"`
	// CancelAtEnd marks a subscription that its user cancelled, and that runs out its term.
	CancelAtEnd bool      `json:"cancel_at_end"`
	StartsAt    time.Time `json:"starts_at"`
	ExpiresAt   time.Time `json:"expires_at"`
	Version     int64     `json:"version"`
	AutoRenewal

	SubjectName string `json:"subject_name,omitempty" gorm:"->"`
}

// IsFor reports whether the subscription is to a plan.
func (s Subscription) IsFor(planID int64) bool { return s.PlanID != nil && *s.PlanID == planID }

// HasCodeTimeAfter reports a subscription that would lose time from a code if it ended at a moment.
func (s Subscription) HasCodeTimeAfter(moment time.Time) bool {
	return s.CodeUntil != nil && s.CodeUntil.After(moment) && s.ExpiresAt.After(moment)
}

func (s Subscription) liveSince() time.Time { return *cmp.Or(s.ResumedAt, &s.StartsAt) }

func (s Subscription) readPlan(query *gorm.DB) (Plan, error) {
	if s.PlanID == nil {
		return Plan{}, fault.NotFound()
	}
	return db.ByID[Plan](query, *s.PlanID)
}

// at gives the subscription with the status that the clock decides.
func (s Subscription) at(now time.Time) Subscription {
	s.Status = s.Status.At(&s.ExpiresAt, now)
	return s
}

func (s Subscription) sourceType() access.SourceType {
	if s.Trial {
		return access.FromTrial
	}
	return access.FromSubscription
}

// Filter finds the subscription's entitlements.
func (s Subscription) Filter() access.Filter {
	return access.Filter{SourceType: s.sourceType(), SourceID: s.ID}
}

func (s Subscription) entitlement(resource access.Resource, now time.Time) access.Entitlement {
	return access.Entitlement{
		Subject: s.Subject, Resource: resource, SourceType: s.sourceType(), SourceID: s.ID,
		Status: s.Status, ExpiresAt: &s.ExpiresAt, Version: 1, CreatedAt: now,
	}
}

// SubscriptionFilter narrows a list of subscriptions. Empty fields match all.
type SubscriptionFilter struct {
	Search string
	access.Subject
	PlanID int64
	Status access.Status
}

func withSubjectName(query *gorm.DB) *gorm.DB {
	return query.Select("subscriptions.*, " + access.SubjectNameSQL + " AS subject_name")
}

// Subscriptions reads a page of subscriptions.
func (s *Store) Subscriptions(
	ctx context.Context, filter SubscriptionFilter, paging db.Paging,
) (db.Page[Subscription], error) {
	now := s.db.Now()
	query := access.SearchSubjects(withSubjectName(s.db.Read(ctx)), filter.Search, "plan_name")
	query = db.Filter(query, "subject_type", filter.SubjectType)
	query = db.Filter(query, "subject_id", filter.SubjectID)
	query = db.Filter(query, "plan_id", filter.PlanID)
	query = access.InStatus(query, filter.Status, now)
	page, err := db.List(query, paging, func(row Subscription) int64 { return row.ID })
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
func (s *Store) Live(ctx context.Context, subject access.Subject) (*Subscription, error) {
	return LiveAt(s.db.Read(ctx), subject, s.db.Now())
}

// LiveAt is Live on the caller's query or transaction.
func LiveAt(query *gorm.DB, subject access.Subject, now time.Time) (*Subscription, error) {
	return db.First[Subscription](liveSubscriptions(subject.Rows(query), now))
}

func liveSubscriptions(query *gorm.DB, now time.Time) *gorm.DB {
	return access.InStatus(query.Model(&Subscription{}), access.Active, now)
}

func liveOfPlan(query *gorm.DB, planID int64, now time.Time) *gorm.DB {
	return liveSubscriptions(query, now).Where("plan_id = ?", planID)
}

// Latest reads the subscription that a subject holds or held last, or gives nil.
func (s *Store) Latest(ctx context.Context, subject access.Subject) (*Subscription, error) {
	latest, err := db.First[Subscription](subject.Rows(s.db.Read(ctx)).Order("live DESC, id DESC"))
	if err != nil || latest == nil {
		return nil, err
	}
	return new(latest.at(s.db.Now())), nil
}
