package plan

import (
	"github.com/stile-console/stile/models/access"
	"github.com/stile-console/stile/models/account"
	"github.com/stile-console/stile/models/changelog"
	"github.com/stile-console/stile/models/db"
)

// Tidy stores the statuses that the clock has already decided.
func Tidy(tx *db.Tx) error {
	lapsed := access.Lapsed(tx.Model(&Subscription{}), tx.Now)
	return lapsed.Updates(map[string]any{"status": access.Expired, "live": nil}).Error
}

// ForgetUser deletes the subscriptions of a user who is being deleted.
func ForgetUser(tx *db.Tx, user account.User) error { return forget(tx, access.OfUser(user.ID)) }

func forgetTeam(tx *db.Tx, teamID int64) error { return forget(tx, access.OfTeam(teamID)) }

func forget(tx *db.Tx, subject access.Subject) error {
	if err := changelog.Begin(tx, subject.Reach()); err != nil {
		return err
	}
	return subject.Rows(tx.DB).Delete(&Subscription{}).Error
}

func endTeamsSubscription(tx *db.Tx, teamID int64) error {
	live, err := LiveAt(tx.DB, access.OfTeam(teamID), tx.Now)
	if err != nil {
		return err
	}
	if live == nil {
		return nil
	}
	return endWithCredit(tx, *live)
}
