package access

import (
	"context"
	"slices"

	"github.com/stile-console/stile/models/account"
	"github.com/stile-console/stile/models/changelog"
	"github.com/stile-console/stile/models/db"
	"github.com/stile-console/stile/models/node"
	"github.com/stile-console/stile/models/team"
)

// Tidy stores the statuses that the clock has already decided. Nothing depends on when it runs.
func (s *Store) Tidy(ctx context.Context) error {
	return s.db.Write(ctx, func(tx *db.Tx) error {
		// No cache is dropped, since no answer changes.
		const lapsed = "status = ? AND expires_at <= ?"
		return run(
			func() error { return changelog.Lock(tx) },
			func() error {
				return tx.Model(&Subscription{}).Where(lapsed, Active, tx.Now).Updates(map[string]any{"status": Expired, "live": nil}).Error
			},
			func() error {
				return tx.Model(&Entitlement{}).Where(lapsed, Active, tx.Now).Update("status", Expired).Error
			},
			func() error { return team.Tidy(tx) },
			func() error { return changelog.Tidy(tx) },
		)
	})
}

// ForgetUser clears a user who is being deleted. It refuses the owner of a team that has other members.
func ForgetUser(tx *db.Tx, user account.User) error { return forgetSubject(tx, OfUser(user.ID)) }

func forgetSubject(tx *db.Tx, subject Subject) error {
	if err := subject.rows(tx.DB).Delete(&Entitlement{}).Error; err != nil {
		return err
	}
	return subject.rows(tx.DB).Delete(&Subscription{}).Error
}

// emptyTeam leaves a deleted team nothing but its history of subscriptions.
func emptyTeam(tx *db.Tx, id int64) error {
	live, err := LiveAt(tx.DB, OfTeam(id), tx.Now)
	if live != nil {
		err = endWithCredit(tx, *live)
	}
	if err != nil {
		return err
	}
	return OfTeam(id).rows(tx.DB).Delete(&Entitlement{}).Error
}

// forgetMachine takes a node or an agent out of every entitlement and template.
func forgetMachine(tx *db.Tx, kind node.Kind, id int64) error {
	if err := changelog.Begin(tx, changelog.Anyone); err != nil {
		return err
	}
	plans, err := db.All[Plan](tx.DB)
	if err != nil {
		return err
	}
	for _, plan := range plans {
		ids := &plan.Template.NodeIDs
		if kind == node.KindAgent {
			ids = &plan.Template.AgentIDs
		}
		if index := slices.Index(*ids, id); index >= 0 {
			*ids, plan.Version = slices.Delete(*ids, index, index+1), plan.Version+1
			if err := tx.Store(&plan); err != nil {
				return err
			}
		}
	}
	return tx.Where("resource_type = ? AND resource_id = ?", kind, id).Delete(&Entitlement{}).Error
}
