package access

import (
	"cmp"
	"context"
	"slices"

	"gorm.io/gorm"

	"github.com/stile-console/stile/internal/check"
	"github.com/stile-console/stile/internal/fault"
	"github.com/stile-console/stile/internal/metadata"
	"github.com/stile-console/stile/internal/money"
	"github.com/stile-console/stile/models/audit"
	"github.com/stile-console/stile/models/changelog"
	"github.com/stile-console/stile/models/db"
	"github.com/stile-console/stile/models/node"
)

const (
	// DefaultTermDays is the term of a plan that names none.
	DefaultTermDays = 30
	maxTermDays     = 36_500
	maxSortOrder    = 1_000_000
)

// PlanInput creates or changes a plan. Limits and the template are each replaced whole.
type PlanInput struct {
	Name        *string          `json:"name"`
	Slug        *string          `json:"slug"`
	Description *string          `json:"description"`
	Type        *PlanType        `json:"plan_type"`
	Status      *PlanStatus      `json:"status"`
	Price       *money.Micros    `json:"price_usd_micros"`
	TermDays    *int             `json:"term_days"`
	TrialDays   *int             `json:"trial_days"`
	IsPublic    *bool            `json:"is_public"`
	SoldTo      *Buyer           `json:"sold_to"`
	SortOrder   *int             `json:"sort_order"`
	Limits      *Limits          `json:"limits"`
	Template    *Template        `json:"resource_template"`
	Metadata    *metadata.Object `json:"metadata"`
	Version     *int64           `json:"version"`
}

func (s *Store) applyPlan(tx *db.Tx, plan *Plan, in PlanInput) error {
	check.Assign(&plan.Name, in.Name)
	check.Assign(&plan.Slug, in.Slug)
	check.Assign(&plan.Description, in.Description)
	check.Assign(&plan.Type, in.Type)
	check.Assign(&plan.Status, in.Status)
	check.Assign(&plan.Price, in.Price)
	check.Assign(&plan.TermDays, in.TermDays)
	check.Assign(&plan.TrialDays, in.TrialDays)
	check.Assign(&plan.IsPublic, in.IsPublic)
	check.Assign(&plan.SoldTo, in.SoldTo)
	check.Assign(&plan.SortOrder, in.SortOrder)
	check.Assign(&plan.Limits, in.Limits)
	check.Assign(&plan.Metadata, in.Metadata)
	var templateErr error
	if in.Template != nil {
		plan.Template, templateErr = s.settleTemplate(tx, *in.Template)
	}
	return cmp.Or(
		check.Name("name", &plan.Name, maxNameLength), check.Slug(&plan.Slug), check.Paragraphs("description", &plan.Description, 2000),
		check.OneOf("plan_type", &plan.Type, PlanRelay, PlanNode, PlanForward, PlanBundle), check.OneOf("status", &plan.Status, PlanActive, PlanInactive),
		money.Between("price_usd_micros", plan.Price, 0, money.Max),
		check.Between("term_days", plan.TermDays, 1, maxTermDays), check.Between("trial_days", plan.TrialDays, 0, maxTermDays),
		check.OneOf("sold_to", &plan.SoldTo, SoldToUser, SoldToTeam), check.Between("sort_order", plan.SortOrder, -maxSortOrder, maxSortOrder),
		plan.Limits.check(), templateErr, plan.Metadata.Check(), plan.checkType(),
	)
}

func (p Plan) checkType() error {
	switch {
	case p.Type == PlanBundle:
		return nil
	case p.Type != PlanRelay && p.Covers(ServiceRelay):
		return fault.Invalid("plan_type", "Only a relay plan or a bundle can have spend windows.")
	case p.Type != PlanNode && p.Covers(ServiceNodes):
		return fault.Invalid("plan_type", "Only a node plan or a bundle can have nodes and node limits.")
	case p.Type != PlanForward && p.Covers(ServiceForwarding):
		return fault.Invalid("plan_type", "Only a forward plan or a bundle can have agents and a limit on rules.")
	default:
		return nil
	}
}

// settleTemplate checks that a template's resources exist, and gives it sorted and with no repeats.
func (s *Store) settleTemplate(tx *db.Tx, given Template) (Template, error) {
	catalog, err := node.ReadCatalog(tx.DB)
	if err != nil {
		return given, err
	}
	template := Template{NodeIDs: distinct(given.NodeIDs), AgentIDs: distinct(given.AgentIDs), Features: distinct(given.Features)}
	for _, id := range template.NodeIDs {
		if _, exists := catalog.Node(id); !exists {
			return given, fault.Invalid("resource_template.node_ids", "There is no node %d.", id)
		}
	}
	for _, id := range template.AgentIDs {
		if _, exists := catalog.Agent(id); !exists {
			return given, fault.Invalid("resource_template.forward_agent_ids", "There is no agent %d.", id)
		}
	}
	for i := range template.Features {
		if err := check.OneOf("resource_template.features", &template.Features[i], s.GrantableFeatures()...); err != nil {
			return given, err
		}
	}
	template.Features = distinct(template.Features)
	return template, nil
}

// distinct gives a sorted copy with no repeats. It is never nil.
func distinct[T cmp.Ordered](values []T) []T {
	return append([]T{}, slices.Compact(slices.Sorted(slices.Values(values)))...)
}

// CreatePlan adds a plan, which is active and not public unless told otherwise.
func (s *Store) CreatePlan(ctx context.Context, in PlanInput) (Plan, error) {
	in.Template = cmp.Or(in.Template, &Template{})
	return changelog.Make(ctx, s.db, changelog.Anyone, func(tx *db.Tx) (Plan, error) {
		plan := Plan{Status: PlanActive, TermDays: DefaultTermDays, SoldTo: SoldToUser, Version: 1, CreatedAt: tx.Now}
		err := run(
			func() error { return s.applyPlan(tx, &plan, in) },
			func() error { return slugTaken(tx.Create(&plan).Error) },
			func() error { return audit.Record(tx, "plan.create", plan.ID, nil, plan) },
		)
		return plan, err
	})
}

// UpdatePlan changes a plan. Its limits hold at once; its template waits for ApplyToSubscribers.
func (s *Store) UpdatePlan(ctx context.Context, id int64, in PlanInput) (Plan, error) {
	return changelog.Make(ctx, s.db, changelog.Anyone, func(tx *db.Tx) (Plan, error) {
		plan, err := audit.Edit(tx, "plan.update", id, func(plan *Plan) error {
			return cmp.Or(db.NextVersion(&plan.Version, in.Version), s.applyPlan(tx, plan, in))
		})
		if err != nil {
			return plan, slugTaken(err)
		}
		ofPlan := func(query *gorm.DB) *gorm.DB { return query.Where("plan_id = ?", id) }
		if err := ofPlan(tx.Model(&Subscription{})).Update("plan_name", plan.Name).Error; err != nil {
			return plan, err
		}
		return plan, markCovered(tx, ofPlan)
	})
}

// DeletePlan removes a plan. Its live subscriptions end at once, and their unused paid days go back to the payers' balances.
func (s *Store) DeletePlan(ctx context.Context, id int64) error {
	return changelog.Write(ctx, s.db, changelog.Anyone, func(tx *db.Tx) error {
		live, err := db.All[Subscription](inStatus(tx.DB, Active, tx.Now).Where("plan_id = ?", id))
		if err != nil {
			return err
		}
		for _, subscription := range live {
			if err := endWithCredit(tx, subscription); err != nil {
				return err
			}
		}
		_, err = audit.Delete[Plan](tx, "plan.delete", id)
		return err
	})
}

func slugTaken(err error) error {
	if db.IsDuplicate(err) {
		return check.ErrSlugTaken
	}
	return err
}
