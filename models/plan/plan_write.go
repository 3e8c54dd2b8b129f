package plan

import (
	"cmp"
	"context"

	"github.com/stile-console/stile/internal/check"
	"github.com/stile-console/stile/internal/fault"
	"github.com/stile-console/stile/internal/metadata"
	"github.com/stile-console/stile/internal/money"
	"github.com/stile-console/stile/models/audit"
	"github.com/stile-console/stile/models/changelog"
	"github.com/stile-console/stile/models/db"
)

const (
	// DefaultTermDays is the term of a plan that names none.
	DefaultTermDays = 30
	maxTermDays     = 36_500
	maxSortOrder    = 1_000_000
	maxNameLength   = 80
)

// Input creates or changes a plan. Limits and the template are each replaced whole.
type Input struct {
	Name        *string          `json:"name"`
	Slug        *string          `json:"slug"`
	Description *string          `json:"description"`
	Type        *Type            `json:"plan_type"`
	Status      *Status          `json:"status"`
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

// Create adds a plan, which is active and not public unless told otherwise.
func (s *Store) Create(ctx context.Context, in Input) (Plan, error) {
	in.Template = cmp.Or(in.Template, &Template{})
	return changelog.Make(ctx, s.db, changelog.Anyone, func(tx *db.Tx) (Plan, error) {
		plan := Plan{Status: Active, TermDays: DefaultTermDays, SoldTo: SoldToUser, Version: 1, CreatedAt: tx.Now}
		if err := s.apply(tx, in, &plan); err != nil {
			return Plan{}, err
		}
		if err := tx.Create(&plan).Error; err != nil {
			return Plan{}, blameSlug(err)
		}
		return plan, audit.Record(tx, "plan.create", plan.ID, nil, plan)
	})
}

// Update changes a plan. Its limits hold at once; its template waits for ApplyToSubscribers.
func (s *Store) Update(ctx context.Context, id int64, in Input) (Plan, error) {
	return changelog.Make(ctx, s.db, changelog.Anyone, func(tx *db.Tx) (Plan, error) {
		plan, err := audit.Edit(tx, "plan.update", id, func(plan *Plan) error {
			if err := db.NextVersion(&plan.Version, in.Version); err != nil {
				return err
			}
			return s.apply(tx, in, plan)
		})
		if err != nil {
			return Plan{}, blameSlug(err)
		}
		if err := tx.Model(&Subscription{}).Where("plan_id = ?", id).Update("plan_name", plan.Name).Error; err != nil {
			return Plan{}, err
		}
		live, err := db.All[Subscription](liveOfPlan(tx.DB, id, tx.Now))
		if err != nil {
			return Plan{}, err
		}
		return plan, cover(tx, plan, live...)
	})
}

func (s *Store) apply(tx *db.Tx, in Input, plan *Plan) error {
	in.assignTo(plan)
	if err := plan.checkFields(); err != nil {
		return err
	}
	if err := freeSlug(tx, *plan); err != nil {
		return err
	}
	if in.Template != nil {
		template, err := s.checkTemplate(tx, *in.Template)
		if err != nil {
			return err
		}
		plan.Template = template
	}
	if err := plan.Metadata.Check(); err != nil {
		return err
	}
	return plan.checkType()
}

func (in Input) assignTo(plan *Plan) {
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
}

func (p *Plan) checkFields() error {
	return cmp.Or(
		check.Name("name", &p.Name, maxNameLength),
		check.Slug(&p.Slug),
		check.Paragraphs("description", &p.Description, 2000),
		check.OneOf("plan_type", &p.Type, TypeRelay, TypeNode, TypeForward, TypeBundle),
		check.OneOf("status", &p.Status, Active, Inactive, Archived),
		money.Between("price_usd_micros", p.Price, 0, money.Max),
		check.Between("term_days", p.TermDays, 1, maxTermDays),
		check.Between("trial_days", p.TrialDays, 0, maxTermDays),
		check.OneOf("sold_to", &p.SoldTo, SoldToUser, SoldToTeam),
		check.Between("sort_order", p.SortOrder, -maxSortOrder, maxSortOrder),
		p.Limits.check(),
	)
}

func (p Plan) checkType() error {
	switch {
	case p.Type == TypeBundle:
		return nil
	case p.Type != TypeRelay && p.Covers(ServiceRelay):
		return fault.Invalid("plan_type", "Only a relay plan or a bundle can have spend windows.")
	case p.Type != TypeNode && p.Covers(ServiceNodes):
		return fault.Invalid("plan_type", "Only a node plan or a bundle can have nodes and node limits.")
	case p.Type != TypeForward && p.Covers(ServiceForwarding):
		return fault.Invalid("plan_type", "Only a forward plan or a bundle can have agents and a limit on rules.")
	default:
		return nil
	}
}

// blameSlug explains a broken unique key, of which the slug is a plan's only one.
func blameSlug(err error) error {
	if db.IsDuplicate(err) {
		return check.ErrSlugTaken
	}
	return err
}
