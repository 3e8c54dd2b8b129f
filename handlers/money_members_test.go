package handlers_test

import (
	"fmt"
	"net/http"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/stile-console/stile/handlers/handlertest"
	"github.com/stile-console/stile/internal/money"
	"github.com/stile-console/stile/models/access"
	"github.com/stile-console/stile/models/account"
	"github.com/stile-console/stile/models/billing"
	"github.com/stile-console/stile/models/modeltest"
	"github.com/stile-console/stile/models/plan"
	"github.com/stile-console/stile/models/team"
	"github.com/stile-console/stile/models/traffic"
)

// teamOnPaidTerm adds a team with a member and a $20 term that allows $10 of calls and 1,000 bytes.
func teamOnPaidTerm(t *testing.T, s *handlertest.Server) (teamID int64, member account.User) {
	owner, member := s.AddUser(t, "otter"), s.AddUser(t, "heron")
	teamID = s.AddTeam(t, "crew", owner, member).ID
	sold := s.AddPlan(t, "crew-plan", plan.Input{
		Price: new(20 * money.Dollar), IsPublic: new(true), SoldTo: new(plan.SoldToTeam),
		Limits: &plan.Limits{Spend30d: new(10 * money.Dollar), TrafficBytes: 1000},
	})
	s.Fund(t, owner.ID, sold.Price)
	purchase := billing.Purchase{Buyer: owner, PlanID: sold.ID, TeamID: teamID}
	require.NoError(t, s.Billing.BuyWithBalance(t.Context(), purchase))
	return teamID, member
}

func TestDeletingAMemberDoesNotChargeTheTeamForTheirOwnPlan(t *testing.T) {
	handlertest.Each(t, func(t *testing.T, s *handlertest.Server) {
		teamID, member := teamOnPaidTerm(t, s)
		s.Cover(t, member.ID, plan.Limits{Spend30d: new(50 * money.Dollar)})
		held := modeltest.Must(s.Ledger.Hold(t.Context(), modeltest.CallFor(member.ID, 5_000_000)))
		require.NoError(t, s.Ledger.Settle(held, modeltest.Charged(5_000_000)))

		s.Token().JSON(http.MethodDelete, fmt.Sprint("/api/admin/users/", member.ID), nil).Is(http.StatusNoContent)
		require.Equal(t, 20*money.Dollar, modeltest.Must(s.Plans.Unused(t.Context(), access.OfTeam(teamID))))
	})
}

func TestRejoiningWithinTheHourCountsTrafficOnce(t *testing.T) {
	handlertest.Each(t, func(t *testing.T, s *handlertest.Server) {
		teamID, member := teamOnPaidTerm(t, s)
		tokyo, _ := s.AddNode(t, "tokyo")
		for range 3 {
			require.NoError(t, s.Traffic.Count(t.Context(), tokyo.ID, map[int64]traffic.Bytes{member.ID: {Down: 100}}))
			s.As(member).Post(fmt.Sprintf("/teams/%d/leave", teamID)).Done()
			modeltest.Must(s.Teams.AddMember(t.Context(), teamID, member.ID, team.RoleMember))
		}
		require.Equal(t, 14*money.Dollar, modeltest.Must(s.Plans.Unused(t.Context(), access.OfTeam(teamID))))
	})
}
