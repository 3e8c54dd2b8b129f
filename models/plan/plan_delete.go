package plan

import (
	"context"
	"fmt"

	"gorm.io/gorm"

	"github.com/stile-console/stile/internal/fault"
	"github.com/stile-console/stile/models/audit"
	"github.com/stile-console/stile/models/changelog"
	"github.com/stile-console/stile/models/db"
)

// CodeFinder reports whether any code was made for a plan.
type CodeFinder func(query *gorm.DB, planID int64) (bool, error)

// FindCodesWith says where codes are kept. Package billing knows plans, so it cannot be asked directly.
func (s *Store) FindCodesWith(finder CodeFinder) { s.hasCodes = finder }

// HasCodes reports a plan that Delete would archive.
func (s *Store) HasCodes(ctx context.Context, id int64) (bool, error) {
	return s.hasCodes(s.db.Read(ctx), id)
}

// Delete removes a plan. Its live subscriptions end at once, and what is unused of them goes back to the payers.
// A plan with codes is archived instead: its subscriptions run on, and its codes stay good.
func (s *Store) Delete(ctx context.Context, id int64) (archived bool, err error) {
	return changelog.Make(ctx, s.db, changelog.Anyone, func(tx *db.Tx) (bool, error) {
		hasCodes, err := s.hasCodes(tx.DB, id)
		if err != nil {
			return false, err
		}
		if hasCodes {
			return true, archive(tx, id)
		}
		return false, s.remove(tx, id)
	})
}

func (s *Store) remove(tx *db.Tx, id int64) error {
	live, err := db.All[Subscription](liveOfPlan(tx.DB, id, tx.Now))
	if err != nil {
		return err
	}
	for _, subscription := range live {
		if err := s.end(tx, subscription, PlanDeleted); err != nil {
			return err
		}
	}
	_, err = audit.Delete[Plan](tx, "plan.delete", id)
	return err
}

func archive(tx *db.Tx, id int64) error {
	_, err := audit.Edit(tx, "plan.archive", id, func(plan *Plan) error {
		plan.Status = Archived
		plan.Version++
		return nil
	})
	return err
}

// RefuseArchived is the refusal to give out more of an archived plan.
func (p Plan) RefuseArchived() error {
	return fault.Conflict("%s is archived. Only the codes that it has already still give it.", p.Name).At("plan_id")
}

// freeSlug renames an archived plan whose slug another wants, as deleting it would have freed that.
func freeSlug(tx *db.Tx, wanting Plan) error {
	holder, err := db.First[Plan](tx.Where("slug = ? AND status = ? AND id <> ?", wanting.Slug, Archived, wanting.ID))
	if err != nil || holder == nil {
		return err
	}
	_, err = audit.Edit(tx, "plan.update", holder.ID, func(holder *Plan) error {
		holder.Slug = fmt.Sprintf("%.32s.archived-%d", holder.Slug, holder.ID)
		holder.Version++
		return nil
	})
	return err
}
