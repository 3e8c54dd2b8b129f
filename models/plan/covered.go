package plan

import (
	"context"

	"github.com/stile-console/stile/models/access"
	"github.com/stile-console/stile/models/db"
	"github.com/stile-console/stile/models/ledger"
	"github.com/stile-console/stile/models/team"
)

// Coverage tells the ledger which plan pays for a user's calls.
func (s *Store) Coverage(ctx context.Context, userID int64) (ledger.Coverage, error) {
	plans, err := s.OfUser(ctx, userID)
	if err != nil {
		return ledger.Coverage{}, err
	}
	paying := plans.Governing(ServiceRelay, s.db.Now())
	if paying == nil {
		return ledger.Coverage{EverHadPlan: plans.everCovered}, nil
	}
	limits := paying.Plan.Limits
	return ledger.Coverage{EverHadPlan: true, Plan: &ledger.Plan{
		ID: paying.Plan.ID, Name: paying.Plan.Name, ExpiresAt: &paying.Subscription.ExpiresAt,
		Limit5h: limits.Spend5h, Limit7d: limits.Spend7d, Limit30d: limits.Spend30d,
		Models: limits.Models, CallsPerMinute: int64(limits.CallsPerMinute),
	}}, nil
}

// coveredUser is someone whose calls a plan has ever paid for. Self mode refuses only such users,
// so the row must outlive the plan and the team.
type coveredUser struct {
	UserID int64 `gorm:"primaryKey;autoIncrement:false"`
}

// coverMembers notes a team's members, if the team has a plan.
func coverMembers(tx *db.Tx, teamID int64) error {
	live, err := LiveAt(tx.DB, access.OfTeam(teamID), tx.Now)
	if err != nil {
		return err
	}
	if live == nil {
		return nil
	}
	plan, err := live.readPlan(tx.DB)
	if err != nil {
		return err
	}
	return cover(tx, plan, *live)
}

// cover notes the users of some subscriptions to a plan, if it pays for calls.
func cover(tx *db.Tx, plan Plan, subscriptions ...Subscription) error {
	if !plan.Covers(ServiceRelay) {
		return nil
	}
	var users []coveredUser
	for _, subscription := range subscriptions {
		if !subscription.IsTeam() {
			users = append(users, coveredUser{UserID: subscription.SubjectID})
			continue
		}
		notYet := team.MembersOf(tx.DB, subscription.SubjectID).Select("user_id").
			Where("NOT EXISTS (SELECT 1 FROM covered_users WHERE covered_users.user_id = team_members.user_id)")
		members, err := db.All[coveredUser](notYet)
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
