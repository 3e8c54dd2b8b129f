package plan

import (
	"context"
	"slices"
	"time"

	"gorm.io/gorm"

	"github.com/stile-console/stile/internal/clock"
	"github.com/stile-console/stile/models/access"
	"github.com/stile-console/stile/models/db"
	"github.com/stile-console/stile/models/team"
)

// Subscribed is a subscription with its plan.
type Subscribed struct {
	Subscription Subscription
	Plan         *Plan
}

// UserPlans are the subscriptions of a user and of their active teams.
// They do not depend on the time of reading, so they can be cached.
type UserPlans struct {
	subscribed  []Subscribed
	everCovered bool
}

// Governing finds the subscription whose limits hold for a service:
// the user's own if it covers it, else the most generous of their teams'.
func (u UserPlans) Governing(service Service, now time.Time) *Subscribed {
	var best *Subscribed
	for i := range u.subscribed {
		one := &u.subscribed[i]
		if !one.Subscription.ExpiresAt.After(now) || !one.Plan.Covers(service) {
			continue
		}
		if !one.Subscription.IsTeam() {
			return one
		}
		if best == nil || one.Plan.Limits.moreGenerousThan(best.Plan.Limits, service) {
			best = one
		}
	}
	return best
}

// Limits gives the limits that hold for a service. With no plan there are none.
func (u UserPlans) Limits(service Service, now time.Time) Limits {
	if governing := u.Governing(service, now); governing != nil {
		return governing.Plan.Limits
	}
	return Limits{}
}

// NextChange is the first end after an instant, or the zero time if there is none.
func (u UserPlans) NextChange(now time.Time) time.Time {
	var next time.Time
	for _, one := range u.subscribed {
		if one.Subscription.ExpiresAt.After(now) {
			next = clock.Sooner(next, one.Subscription.ExpiresAt)
		}
	}
	return next
}

// HasAny reports a user who has a live subscription, of their own or through a team.
func (u UserPlans) HasAny(now time.Time) bool { return !u.NextChange(now).IsZero() }

// OfUser gives a user's plans, with no query unless something changed.
func (s *Store) OfUser(ctx context.Context, userID int64) (UserPlans, error) {
	return s.ofUser.Get(ctx, userID)
}

// OfUsers gives the plans of some users, or of all for nil.
// More than a few come from memory, with no query unless something changed.
func (s *Store) OfUsers(ctx context.Context, userIDs []int64) (map[int64]UserPlans, error) {
	if userIDs == nil || len(userIDs) > db.MaxPageSize {
		return s.ofEveryone.Get(ctx)
	}
	return readUserPlans(s.db.Read(ctx), userIDs)
}

func (s *Store) loadUser(ctx context.Context, userID int64) (UserPlans, error) {
	all, err := readUserPlans(s.db.Read(ctx), []int64{userID})
	if err != nil {
		return UserPlans{}, err
	}
	covered, err := db.Count[coveredUser](s.db.Read(ctx).Where("user_id = ?", userID))
	if err != nil {
		return UserPlans{}, err
	}
	return UserPlans{subscribed: all[userID].subscribed, everCovered: covered > 0}, nil
}

func (s *Store) loadEveryone(ctx context.Context) (map[int64]UserPlans, error) {
	return readUserPlans(s.db.Read(ctx), nil)
}

// readUserPlans reads the plans of some users, or of all for nil.
func readUserPlans(query *gorm.DB, userIDs []int64) (map[int64]UserPlans, error) {
	own, err := db.All[Subscription](access.RowsOfUsers(query.Where("live = ?", true), userIDs))
	if err != nil {
		return nil, err
	}
	shared, err := db.All[Subscription](access.RowsOfTheirTeams(query.Where("live = ?", true), userIDs))
	if err != nil {
		return nil, err
	}
	memberships, err := team.Memberships(query, userIDs)
	if err != nil {
		return nil, err
	}
	bySubject, err := withPlans(query, slices.Concat(own, shared))
	if err != nil {
		return nil, err
	}
	all := map[int64]UserPlans{}
	add := func(userID int64, through access.Subject) {
		if one, found := bySubject[through]; found {
			all[userID] = UserPlans{subscribed: append(all[userID].subscribed, one)}
		}
	}
	for _, subscription := range own {
		add(subscription.SubjectID, subscription.Subject)
	}
	for _, member := range memberships {
		if member.Gives() {
			add(member.UserID, access.OfTeam(member.TeamID))
		}
	}
	return all, nil
}

// withPlans reads the plans of some live subscriptions, and leaves out those whose plan is gone.
func withPlans(query *gorm.DB, live []Subscription) (map[access.Subject]Subscribed, error) {
	var planIDs []int64
	for _, subscription := range live {
		if subscription.PlanID != nil {
			planIDs = append(planIDs, *subscription.PlanID)
		}
	}
	plans, err := db.All[Plan](query.Where("id IN ?", distinct(planIDs)))
	if err != nil {
		return nil, err
	}
	bySubject := make(map[access.Subject]Subscribed, len(live))
	for _, subscription := range live {
		if i := slices.IndexFunc(plans, func(plan Plan) bool { return subscription.IsFor(plan.ID) }); i >= 0 {
			bySubject[subscription.Subject] = Subscribed{Subscription: subscription, Plan: &plans[i]}
		}
	}
	return bySubject, nil
}
