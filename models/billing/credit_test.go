package billing_test

import (
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/stile-console/stile/internal/check"
	"github.com/stile-console/stile/internal/money"
	"github.com/stile-console/stile/models/access"
	"github.com/stile-console/stile/models/account"
	"github.com/stile-console/stile/models/modeltest"
	"github.com/stile-console/stile/models/node"
	"github.com/stile-console/stile/models/plan"
	"github.com/stile-console/stile/models/team"
	"github.com/stile-console/stile/models/traffic"
)

func TestCreditGoesByTheLargestOfTimeSpendAndTraffic(t *testing.T) {
	month := plan.Limits{Spend30d: new(90 * money.Dollar), TrafficBytes: 1000}
	for name, test := range map[string]struct {
		days    int
		limits  plan.Limits
		passed  time.Duration
		spend   money.Micros
		traffic [2]int64
		want    string
	}{
		"nothing used":             {days: 30, limits: month, want: "$20.00"},
		"all spent at once":        {days: 30, limits: month, spend: 90, want: "$0.00"},
		"half spent":               {days: 30, limits: month, passed: day, spend: 45, want: "$10.00"},
		"more time than spend":     {days: 30, limits: month, passed: 10 * day, spend: 9, want: "$13.333333"},
		"a day that has begun":     {days: 20, limits: month, passed: time.Minute, want: "$19.00"},
		"within the first second":  {days: 20, limits: month, passed: time.Millisecond, want: "$19.00"},
		"the busiest node":         {days: 30, limits: month, spend: 9, traffic: [2]int64{750, 500}, want: "$5.00"},
		"traffic beyond the quota": {days: 30, limits: month, traffic: [2]int64{5000}, want: "$0.00"},
		"one month of four":        {days: 120, limits: month, spend: 90, traffic: [2]int64{1000}, want: "$15.00"},
		"a term within one window": {days: 7, limits: month, spend: 45, want: "$10.00"},
		"five weeks begin in 30 days": {
			days: 30, limits: plan.Limits{Spend7d: new(10 * money.Dollar), Spend30d: month.Spend30d}, spend: 10, want: "$16.00",
		},
	} {
		t.Run(name, func(t *testing.T) {
			eachShop(t, func(t *testing.T, s shop) {
				s.buy(s.offer("pro", 20, test.days, test.limits))
				s.spend(s.buyer, test.spend)
				for i, bytes := range test.traffic {
					added, _ := s.AddNode(t, string(rune('A'+i)))
					s.move(s.buyer, added, bytes)
				}
				s.Clock.Advance(test.passed)
				s.buy(s.offer("free", 0, 30, plan.Limits{}))
				assert.Equal(t, test.want, s.balance())
			})
		})
	}
}

func TestCreditCountsRunningCallsAndNothingFromBeforeTheTerm(t *testing.T) {
	eachShop(t, func(t *testing.T, s shop) {
		limits := plan.Limits{Spend30d: new(100 * money.Dollar), TrafficBytes: 1000}
		tokyo, _ := s.AddNode(t, "Tokyo")
		osaka, _ := s.AddNode(t, "Osaka")
		s.Subscribe(t, s.holder(), s.offer("gift", 0, 30, limits))
		s.spend(s.buyer, 40)
		s.move(s.buyer, tokyo, 900)
		s.Clock.Advance(time.Second)

		s.buy(s.offer("pro", 20, 30, limits))
		assert.Equal(t, "$20.00", s.unused(s.holder()))
		modeltest.Must(s.Traffic.SetQuota(t.Context(), s.buyer.ID, osaka.ID, ownQuota(5000)))
		s.move(s.buyer, osaka, 4000)
		s.move(s.buyer, tokyo, 100)
		assert.Equal(t, "$18.00", s.unused(s.holder()), "a quota that root set is not the plan's")
		modeltest.Must(s.Ledger.Hold(t.Context(), modeltest.CallFor(s.buyer.ID, int64(25*money.Dollar))))
		assert.Equal(t, "$15.00", s.unused(s.holder()))
	})
}

func TestCreditGoesByTheLimitsThatWereBought(t *testing.T) {
	eachShop(t, func(t *testing.T, s shop) {
		pro := s.offer("pro", 20, 30, allowing(90))
		s.buy(pro)
		s.buy(pro)
		s.spend(s.buyer, 9)
		s.edit(pro, plan.Input{Limits: new(allowing(9))})
		assert.Equal(t, "$38.00", s.unused(s.holder()), "the term that has not begun is whole")
		s.Clock.Advance(30 * day)
		assert.Equal(t, "$20.00", s.unused(s.holder()))
	})
}

func TestATeamsCreditGoesByItsBusiestMemberEvenAfterTheyLeave(t *testing.T) {
	for name, leave := range map[string]func(s shop, teamID, userID int64) error{
		"staying": func(shop, int64, int64) error { return nil },
		"leaving": func(s shop, teamID, userID int64) error {
			return s.Teams.RemoveMember(s.t.Context(), userID, teamID, userID)
		},
		"having a lapsed plan of their own renewed": func(s shop, _, userID int64) error {
			past := plan.Assignment{Subject: access.OfUser(userID), PlanID: s.offer("own", 0, 30, allowing(500)).ID}
			past.ExpiresAt = new(s.Clock.Now().Add(-day))
			lapsed := modeltest.Must(s.Plans.Subscribe(s.t.Context(), past))
			s.Database.Exec(s.t, "UPDATE subscriptions SET starts_at = ? WHERE id = ?", past.ExpiresAt.Add(-day), lapsed.ID)
			return modeltest.Failure(s.Plans.Renew(s.t.Context(), lapsed.ID, plan.Renewal{}))
		},
		"being deleted": func(s shop, _, userID int64) error { return s.Accounts.Delete(s.t.Context(), userID) },
		"taking a plan of their own": func(s shop, _, userID int64) error {
			s.Subscribe(s.t, access.OfUser(userID), s.offer("own", 0, 30, allowing(500)))
			return nil
		},
	} {
		t.Run(name, func(t *testing.T) {
			eachShop(t, func(t *testing.T, s shop) {
				heron, lynx := s.AddUser(t, "heron"), s.AddUser(t, "lynx")
				pond := s.AddTeam(t, "pond", s.buyer, heron, lynx)
				s.Subscribe(t, access.OfUser(lynx.ID), s.offer("lynx", 0, 30, allowing(500)))
				s.buyFor(pond, s.buyer, s.teamOffer(allowing(100)))
				s.spend(lynx, 400)
				s.spend(s.buyer, 10)
				s.spend(heron, 75)
				s.Clock.Advance(time.Minute)
				require.NoError(t, leave(s, pond.ID, heron.ID))
				require.NoError(t, s.Teams.Delete(t.Context(), pond.ID))
				assert.Equal(t, "$7.50", s.balance())
			})
		})
	}
}

func TestAMembersStaysInATeamAddUp(t *testing.T) {
	eachShop(t, func(t *testing.T, s shop) {
		heron := s.AddUser(t, "heron")
		pond := s.AddTeam(t, "pond", s.buyer, heron)
		s.buyFor(pond, s.buyer, s.teamOffer(allowing(100)))
		for range 3 {
			s.spend(heron, 20)
			s.Clock.Advance(time.Second)
			require.NoError(t, s.Teams.RemoveMember(t.Context(), heron.ID, pond.ID, heron.ID))
			modeltest.Must(s.Teams.AddMember(t.Context(), pond.ID, heron.ID, team.RoleMember))
		}
		s.spend(heron, 20)
		assert.Equal(t, "$6.00", s.unused(access.OfTeam(pond.ID)))
	})
}

func (s shop) move(user account.User, on node.Node, bytes int64) {
	require.NoError(s.t, s.Traffic.Count(s.t.Context(), on.ID, map[int64]traffic.Bytes{user.ID: {Down: bytes}}))
}

func ownQuota(bytes int64) traffic.QuotaInput { return traffic.QuotaInput{Limit: check.Given(&bytes)} }
