package plan

import (
	"context"
	"slices"
	"strings"
	"time"

	"gorm.io/gorm"

	"github.com/stile-console/stile/internal/metadata"
	"github.com/stile-console/stile/internal/money"
	"github.com/stile-console/stile/models/access"
	"github.com/stile-console/stile/models/db"
)

// Type says which services a plan is for.
type Type string

// The types. A bundle is any mix.
const (
	TypeRelay   Type = "relay"
	TypeNode    Type = "node"
	TypeForward Type = "forward"
	TypeBundle  Type = "bundle"
)

// Status says whether a plan takes new subscribers.
type Status string

// The statuses. An archived plan was deleted while it had codes, and only those still give it.
const (
	Active   Status = "active"
	Inactive Status = "inactive"
	Archived Status = "archived"
)

// Buyer says for whom a plan is on sale. Root may assign it to either.
type Buyer string

// The buyers.
const (
	SoldToUser Buyer = "user"
	SoldToTeam Buyer = "team"
)

// Plan is what can be subscribed to: a price, a term, limits and a template.
type Plan struct {
	ID          int64           `json:"id"`
	Name        string          `json:"name"`
	Slug        string          `json:"slug"`
	Description string          `json:"description"`
	Type        Type            `json:"plan_type" gorm:"column:plan_type"`
	Status      Status          `json:"status"`
	Price       money.Micros    `json:"price_usd_micros" gorm:"column:price_usd_micros"`
	TermDays    int             `json:"term_days"`
	TrialDays   int             `json:"trial_days"`
	IsPublic    bool            `json:"is_public"`
	SoldTo      Buyer           `json:"sold_to"`
	SortOrder   int             `json:"sort_order"`
	Limits      Limits          `json:"limits" gorm:"serializer:json"`
	Template    Template        `json:"resource_template" gorm:"column:resource_template;serializer:json"`
	Metadata    metadata.Object `json:"metadata"`
	Version     int64           `json:"version"`
	CreatedAt   time.Time       `json:"created_at"`
	// CostsSince is the second from which calls say that this plan paid, or 0 if they always have.
	CostsSince int64 `json:"-"`

	// Subscribers counts live subscriptions. Only Get and List read it.
	Subscribers int `json:"-" gorm:"->"`
}

// Covers reports whether the plan has a say in a service's limits.
func (p Plan) Covers(service Service) bool {
	switch service {
	case ServiceRelay:
		return p.Limits.PaysForCalls()
	case ServiceNodes:
		return p.Type == TypeNode || len(p.Template.NodeIDs) > 0 || p.Limits.limitsNodes()
	default:
		return p.Type == TypeForward || len(p.Template.AgentIDs) > 0 || p.Limits.ForwardRules != Unlimited
	}
}

// OnSaleTo reports whether a subject may buy or try the plan by themselves.
func (p Plan) OnSaleTo(subject access.Subject) bool {
	return p.IsPublic && p.Status == Active && (p.SoldTo == SoldToTeam) == subject.IsTeam()
}

func (s *Store) withSubscribers(ctx context.Context) *gorm.DB {
	count := liveSubscriptions(s.db.Read(ctx), s.db.Now()).Select("COUNT(*)").Where("plan_id = plans.id")
	return s.db.Read(ctx).Select("plans.*, (?) AS subscribers", count)
}

// Get reads a plan.
func (s *Store) Get(ctx context.Context, id int64) (Plan, error) {
	return db.ByID[Plan](s.withSubscribers(ctx), id)
}

// BySlug finds a plan by its slug, in any case.
func BySlug(query *gorm.DB, slug string) (Plan, error) {
	return db.One[Plan](query.Where("slug = ?", strings.ToLower(strings.TrimSpace(slug))))
}

// Filter narrows a list of plans. Archived ones are listed only when asked for.
type Filter struct {
	Search string
	Status Status
	// WithArchived lists every status.
	WithArchived bool
}

// List reads a page of plans.
func (s *Store) List(ctx context.Context, filter Filter, paging db.Paging) (db.Page[Plan], error) {
	query := db.Search(s.withSubscribers(ctx), filter.Search, "name", "slug")
	query = db.Filter(query, "status", filter.Status)
	if filter.Status == "" && !filter.WithArchived {
		query = query.Where("status <> ?", Archived)
	}
	return db.List(query, paging, func(plan Plan) int64 { return plan.ID })
}

// Assignable lists the plans that root can assign, in their order.
func (s *Store) Assignable(ctx context.Context) ([]Plan, error) {
	return db.All[Plan](s.db.Read(ctx).Where("status = ?", Active).Order("sort_order, id"))
}

// OnSaleTo lists the plans that a subject may buy, in their order.
func (s *Store) OnSaleTo(ctx context.Context, subject access.Subject) ([]Plan, error) {
	plans, err := s.Assignable(ctx)
	if err != nil {
		return nil, err
	}
	return slices.DeleteFunc(plans, func(plan Plan) bool { return !plan.OnSaleTo(subject) }), nil
}

// Impact counts the users and teams with a live subscription to a plan.
func (s *Store) Impact(ctx context.Context, id int64) (access.Impact, error) {
	return access.ImpactOf(liveOfPlan(s.db.Read(ctx), id, s.db.Now()), access.SubjectNameSQL)
}
