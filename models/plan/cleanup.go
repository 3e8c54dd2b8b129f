package plan

import (
	"time"

	"gorm.io/gorm"

	"github.com/stile-console/stile/models/access"
	"github.com/stile-console/stile/models/account"
	"github.com/stile-console/stile/models/changelog"
	"github.com/stile-console/stile/models/db"
	"github.com/stile-console/stile/models/team"
)

// Tidy stores the statuses that the clock has already decided.
func Tidy(tx *db.Tx) error { return storeLapsed(tx.DB, tx.Now) }

func storeLapsed(query *gorm.DB, now time.Time) error {
	lapsed := access.Lapsed(query.Model(&Subscription{}), now)
	return lapsed.Updates(map[string]any{"status": access.Expired, "live": nil}).Error
}

// ForgetUser ends and deletes the subscriptions of a user who is being deleted. Their teams keep what they paid for.
func (s *Store) ForgetUser(tx *db.Tx, user account.User) error {
	if err := Lock(tx); err != nil {
		return err
	}
	places, err := db.All[team.Member](tx.Where("user_id = ?", user.ID))
	if err != nil {
		return err
	}
	for _, member := range places {
		if err := s.keepUsageOfLeaver(tx, member); err != nil {
			return err
		}
	}
	// Their own plan goes last, or what it paid for would count as used of their teams' terms.
	return s.forget(tx, access.OfUser(user.ID))
}

func (s *Store) forgetTeam(tx *db.Tx, teamID int64) error { return s.forget(tx, access.OfTeam(teamID)) }

func (s *Store) forget(tx *db.Tx, subject access.Subject) error {
	if err := s.endWithHolder(tx, subject); err != nil {
		return err
	}
	return subject.Rows(tx.DB).Delete(&Subscription{}).Error
}

func (s *Store) endWithTeam(tx *db.Tx, teamID int64) error {
	return s.endWithHolder(tx, access.OfTeam(teamID))
}

func (s *Store) endWithHolder(tx *db.Tx, subject access.Subject) error {
	if err := changelog.Begin(tx, subject.Reach()); err != nil {
		return err
	}
	live, err := LiveAt(tx.DB, subject, tx.Now)
	if err != nil || live == nil {
		return err
	}
	c := endOf(*live, HolderDeleted)
	// A user's balance goes with them.
	c.withhold = !subject.IsTeam()
	_, err = s.settle(tx, c)
	return err
}
