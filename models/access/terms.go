package access

import (
	"context"
	"errors"
	"slices"
	"time"

	"gorm.io/gorm"

	"github.com/stile-console/stile/models/db"
	"github.com/stile-console/stile/models/ledger"
	"github.com/stile-console/stile/models/team"
)

// Term is a subscription with its plan.
type Term struct {
	Subscription Subscription
	Plan         *Plan
}

// Terms are the subscriptions of a user and of their active teams. They hold no time, so they can be cached.
type Terms struct {
	terms       []Term
	everCovered bool
}

// Governing finds the subscription whose limits hold for a service: the user's own if it covers it, else the most generous of their teams'.
func (t Terms) Governing(service Service, now time.Time) *Term {
	var best *Term
	for i := range t.terms {
		term := &t.terms[i]
		if !term.Subscription.ExpiresAt.After(now) || !term.Plan.Covers(service) {
			continue
		}
		if !term.Subscription.IsTeam() {
			return term
		}
		if best == nil || moreGenerous(term.Plan.Limits.generosity(service), best.Plan.Limits.generosity(service)) {
			best = term
		}
	}
	return best
}

func moreGenerous(a, b [4]float64) bool { return slices.Compare(a[:], b[:]) > 0 }

// Limits gives the limits that hold for a service. With no plan there are none.
func (t Terms) Limits(service Service, now time.Time) Limits {
	if term := t.Governing(service, now); term != nil {
		return term.Plan.Limits
	}
	return Limits{}
}

// NextChange is the first end after an instant, or the zero time if there is none.
func (t Terms) NextChange(now time.Time) time.Time {
	var next time.Time
	for _, term := range t.terms {
		if term.Subscription.ExpiresAt.After(now) {
			next = Sooner(next, term.Subscription.ExpiresAt)
		}
	}
	return next
}

// Terms gives a user's terms, with no query unless something changed.
func (s *Store) Terms(ctx context.Context, userID int64) (Terms, error) {
	return s.terms.Get(ctx, userID)
}

// TermsOfAll gives the terms of some users, or of all for nil. More than a few come from memory, with no query unless something changed.
func (s *Store) TermsOfAll(ctx context.Context, userIDs []int64) (map[int64]Terms, error) {
	if userIDs == nil || len(userIDs) > db.MaxPageSize {
		return s.allTerms.Get(ctx)
	}
	return readTerms(s.db.Read(ctx), userIDs)
}

// Coverage tells the ledger which plan pays for a user's calls.
func (s *Store) Coverage(ctx context.Context, userID int64) (ledger.Coverage, error) {
	terms, err := s.Terms(ctx, userID)
	term := terms.Governing(ServiceRelay, s.db.Now())
	if term == nil {
		return ledger.Coverage{EverHadPlan: terms.everCovered}, err
	}
	limits := term.Plan.Limits
	return ledger.Coverage{EverHadPlan: true, Plan: &ledger.Plan{
		Name: term.Plan.Name, ExpiresAt: &term.Subscription.ExpiresAt, Limit5h: limits.Spend5h, Limit7d: limits.Spend7d, Limit30d: limits.Spend30d,
	}}, err
}

func (s *Store) loadTerms(ctx context.Context, userID int64) (Terms, error) {
	all, termsErr := readTerms(s.db.Read(ctx), []int64{userID})
	covered, coveredErr := db.Count[coveredUser](s.db.Read(ctx).Where("user_id = ?", userID))
	return Terms{terms: all[userID].terms, everCovered: covered > 0}, errors.Join(termsErr, coveredErr)
}

// readTerms reads the terms of some users, or of all for nil.
func readTerms(query *gorm.DB, userIDs []int64) (map[int64]Terms, error) {
	live := func() *gorm.DB { return query.Where("live = ?", true) }
	own, ownErr := db.All[Subscription](ofUsers(live(), userIDs))
	shared, sharedErr := db.All[Subscription](ofTeamsOf(live(), query, userIDs))
	memberships, membershipsErr := team.Memberships(query, userIDs)
	planIDs := []int64{0}
	for _, subscription := range slices.Concat(own, shared) {
		planIDs = append(planIDs, subscription.planID())
	}
	plans, plansErr := db.All[Plan](query.Where("id IN ?", distinct(planIDs)))
	all := map[int64]Terms{}
	add := func(userID int64, subscription Subscription) {
		if index := slices.IndexFunc(plans, func(plan Plan) bool { return subscription.IsFor(plan.ID) }); index >= 0 {
			all[userID] = Terms{terms: append(all[userID].terms, Term{Subscription: subscription, Plan: &plans[index]})}
		}
	}
	for _, subscription := range own {
		add(subscription.SubjectID, subscription)
	}
	byTeam := map[int64]Subscription{}
	for _, subscription := range shared {
		byTeam[subscription.SubjectID] = subscription
	}
	for _, member := range memberships {
		if member.Gives() {
			add(member.UserID, byTeam[member.TeamID])
		}
	}
	return all, errors.Join(ownErr, sharedErr, membershipsErr, plansErr)
}

func (s Subscription) planID() int64 {
	if s.PlanID == nil {
		return 0
	}
	return *s.PlanID
}
