package access

import (
	"context"
	"strings"
	"time"

	"gorm.io/gorm"

	"github.com/stile-console/stile/internal/metadata"
	"github.com/stile-console/stile/internal/money"
	"github.com/stile-console/stile/models/db"
	"github.com/stile-console/stile/models/feature"
)

// PlanType says which services a plan is for.
type PlanType string

// The plan types. A bundle is any mix.
const (
	PlanRelay   PlanType = "relay"
	PlanNode    PlanType = "node"
	PlanForward PlanType = "forward"
	PlanBundle  PlanType = "bundle"
)

// PlanStatus says whether a plan takes new subscribers.
type PlanStatus string

// The plan statuses.
const (
	PlanActive   PlanStatus = "active"
	PlanInactive PlanStatus = "inactive"
)

// Buyer says for whom a plan is on sale. Root may assign it to either.
type Buyer string

// The buyers.
const (
	SoldToUser Buyer = "user"
	SoldToTeam Buyer = "team"
)

// Template lists what a subscription to a plan is entitled to.
type Template struct {
	NodeIDs  []int64       `json:"node_ids"`
	AgentIDs []int64       `json:"forward_agent_ids"`
	Features []feature.Key `json:"features"`
}

// Resources lists the template's resources.
func (t Template) Resources() []Resource {
	var resources []Resource
	for _, id := range t.NodeIDs {
		resources = append(resources, OnNode(id, ""))
	}
	for _, id := range t.AgentIDs {
		resources = append(resources, OnAgent(id))
	}
	for _, key := range t.Features {
		resources = append(resources, OnFeature(key))
	}
	return resources
}

// Plan is a template for subscriptions.
type Plan struct {
	ID          int64           `json:"id"`
	Name        string          `json:"name"`
	Slug        string          `json:"slug"`
	Description string          `json:"description"`
	Type        PlanType        `json:"plan_type" gorm:"column:plan_type"`
	Status      PlanStatus      `json:"status"`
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

	// Subscribers counts live subscriptions. Only Plans and Plan read it.
	Subscribers int `json:"-" gorm:"->"`
}

// Covers reports whether the plan has a say in a service's limits.
func (p Plan) Covers(service Service) bool {
	switch service {
	case ServiceRelay:
		return p.Limits.PaysForCalls()
	case ServiceNodes:
		return p.Type == PlanNode || len(p.Template.NodeIDs) > 0 || p.Limits.limitsNodes()
	default:
		return p.Type == PlanForward || len(p.Template.AgentIDs) > 0 || p.Limits.ForwardRules != 0
	}
}

// OnSaleTo reports whether a subject may buy or try the plan by themselves.
func (p Plan) OnSaleTo(subject Subject) bool {
	return p.IsPublic && p.Status == PlanActive && (p.SoldTo == SoldToTeam) == subject.IsTeam()
}

func (s *Store) plansWithSubscribers(ctx context.Context) *gorm.DB {
	live := inStatus(s.db.Read(ctx).Model(&Subscription{}), Active, s.db.Now()).Select("COUNT(*)").Where("plan_id = plans.id")
	return s.db.Read(ctx).Select("plans.*, (?) AS subscribers", live)
}

// Plan reads a plan.
func (s *Store) Plan(ctx context.Context, id int64) (Plan, error) {
	return db.ByID[Plan](s.plansWithSubscribers(ctx), id)
}

// PlanBySlug finds a plan by its slug, in any case.
func PlanBySlug(query *gorm.DB, slug string) (Plan, error) {
	return db.One[Plan](query.Where("slug = ?", strings.ToLower(strings.TrimSpace(slug))))
}

// Plans reads a page of plans.
func (s *Store) Plans(ctx context.Context, search string, paging db.Paging) (db.Page[Plan], error) {
	return db.List(db.Search(s.plansWithSubscribers(ctx), search, "name", "slug"), paging, func(plan Plan) int64 { return plan.ID })
}

// ActivePlans lists the plans that root can assign, in their order.
func (s *Store) ActivePlans(ctx context.Context) ([]Plan, error) {
	return db.All[Plan](s.db.Read(ctx).Where("status = ?", PlanActive).Order("sort_order, id"))
}

// PublicPlans lists the plans on sale, in their order.
func (s *Store) PublicPlans(ctx context.Context) ([]Plan, error) {
	return db.All[Plan](s.db.Read(ctx).Where("status = ? AND is_public = ?", PlanActive, true).Order("sort_order, id"))
}
