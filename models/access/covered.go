package access

import (
	"gorm.io/gorm"

	"github.com/stile-console/stile/models/db"
)

// coveredUser is someone whose calls a plan has ever covered. It outlives the plan and the team, since self mode refuses no one else.
type coveredUser struct {
	UserID int64 `gorm:"primaryKey;autoIncrement:false"`
}

// markCovered notes the users of the live subscriptions that narrow finds.
func markCovered(tx *db.Tx, narrow func(*gorm.DB) *gorm.DB) error {
	live, err := db.All[Subscription](inStatus(narrow(tx.DB), Active, tx.Now))
	if err != nil || len(live) == 0 {
		return err
	}
	// Both callers narrow to one plan.
	plan, err := db.ByID[Plan](tx.DB, live[0].planID())
	if err != nil {
		return err
	}
	subjects := make([]Subject, len(live))
	for i, subscription := range live {
		subjects[i] = subscription.Subject
	}
	return cover(tx, plan, subjects...)
}

func cover(tx *db.Tx, plan Plan, subjects ...Subject) error {
	if !plan.Covers(ServiceRelay) {
		return nil
	}
	var users []coveredUser
	for _, subject := range subjects {
		if !subject.IsTeam() {
			users = append(users, coveredUser{UserID: subject.SubjectID})
			continue
		}
		members, err := db.All[coveredUser](tx.Table("team_members").Select("user_id").
			Where("team_id = ? AND NOT EXISTS (SELECT 1 FROM covered_users WHERE covered_users.user_id = team_members.user_id)", subject.SubjectID))
		if err != nil {
			return err
		}
		users = append(users, members...)
	}
	if len(users) == 0 {
		return nil
	}
	return tx.Upsert(&users, "user_id")
}
