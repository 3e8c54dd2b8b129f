package access

import (
	"github.com/stile-console/stile/models/account"
	"github.com/stile-console/stile/models/changelog"
	"github.com/stile-console/stile/models/db"
	"github.com/stile-console/stile/models/feature"
	"github.com/stile-console/stile/models/node"
)

// Tidy stores the statuses that the clock has already decided.
func Tidy(tx *db.Tx) error {
	return Lapsed(tx.Model(&Entitlement{}), tx.Now).Update("status", Expired).Error
}

// ForgetUser deletes the entitlements of a user who is being deleted.
func ForgetUser(tx *db.Tx, user account.User) error { return forget(tx, OfUser(user.ID)) }

func forgetTeam(tx *db.Tx, teamID int64) error { return forget(tx, OfTeam(teamID)) }

func forget(tx *db.Tx, subject Subject) error {
	if err := changelog.Begin(tx, subject.Reach()); err != nil {
		return err
	}
	return subject.Rows(tx.DB).Delete(&Entitlement{}).Error
}

// forgetMachine deletes the entitlements to a node or an agent.
func forgetMachine(tx *db.Tx, kind node.Kind, id int64) error {
	if err := changelog.Begin(tx, changelog.Anyone); err != nil {
		return err
	}
	return tx.Where("resource_type = ? AND resource_id = ?", kind, id).Delete(&Entitlement{}).Error
}

// ForgetFeature deletes the entitlements to a feature, from every source.
func ForgetFeature(tx *db.Tx, key feature.Key) error {
	if err := changelog.Begin(tx, changelog.Anyone); err != nil {
		return err
	}
	return tx.Where("resource_type = ? AND resource_key = ?", ResourceFeature, key).Delete(&Entitlement{}).Error
}
