package handlers_test

import (
	"fmt"
	"net/http"
	"slices"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/stile-console/stile/internal/fault"
	"github.com/stile-console/stile/internal/money"
	"github.com/stile-console/stile/models/ledger"
	"github.com/stile-console/stile/models/modeltest"
	"github.com/stile-console/stile/models/team"
	"github.com/stile-console/stile/models/traffic"
)

// someConsumer is mostly a user whose use of a service would count against a running term.
func (h *moneyHistory) someConsumer(service moneyService) *moneyUser {
	var counted []*moneyUser
	for _, holder := range h.holders() {
		terms := h.openTerms(holder)
		if len(terms) == 0 || terms[0].start.After(h.now) || !service(terms[0].limitsFor(service)) {
			continue
		}
		for _, member := range holder.members {
			if _, to := h.countedSpan(terms[0], member, service); to.After(h.now) {
				counted = append(counted, member.moneyUser)
			}
		}
	}
	return mostly(h.random, h.users, func(user *moneyUser) bool { return slices.Contains(counted, user) })
}

func (h *moneyHistory) makeCall() bool { return h.callAs(h.someConsumer(hasSpendWindow)) }

func (h *moneyHistory) sendTraffic() bool { return h.sendTrafficOf(h.someConsumer(hasTrafficLimit)) }

// callAs takes the ledger's word for who pays, which its own tests cover.
func (h *moneyHistory) callAs(user *moneyUser) bool {
	cost := 1 + h.random.Int64N(int64(12*money.Dollar))
	held, err := h.s.Ledger.Hold(h.t.Context(), modeltest.CallFor(user.ID, cost))
	if fault.Is(err, fault.CodePaymentRequired) || fault.Is(err, fault.CodeRateLimited) {
		require.Less(h.t, user.balance, money.Micros(cost), "a call that the balance covers was refused")
		return false
	}
	require.NoError(h.t, err)
	h.note("\t%s calls for %s, paid by the %s", user.Username, money.Micros(cost), held.Payer)
	if held.Payer == ledger.PaidByPlan {
		// While the call runs, what it holds counts.
		user.calls = append(user.calls, moneyCall{at: h.now, cost: int64(held.Reserved)})
		h.checkHolder(user.own)
		user.calls[len(user.calls)-1].cost = cost
	} else {
		user.balance -= money.Micros(cost)
	}
	require.NoError(h.t, h.s.Ledger.Settle(held, modeltest.Charged(cost)))
	h.setClock(h.now.Add(time.Minute))
	return true
}

func (h *moneyHistory) sendTrafficOf(user *moneyUser) bool {
	nodeID := oneOf(h.random, h.nodeIDs)
	bytes := traffic.Bytes{Up: h.random.Int64N(100), Down: 1 + h.random.Int64N(900)}
	h.note("\t%s sends %+v on node %d", user.Username, bytes, nodeID)
	require.NoError(h.t, h.s.Traffic.Count(h.t.Context(), nodeID, map[int64]traffic.Bytes{user.ID: bytes}))
	counted := h.counted(user, nodeID, bytes.Total())
	report := moneyReport{hour: h.now.Truncate(time.Hour), nodeID: nodeID, bytes: counted}
	user.reports = append(user.reports, report)
	h.setClock(h.now.Add(time.Minute))
	return true
}

func (h *moneyHistory) joinOrLeave() bool {
	joined := mostly(h.random, h.teams, func(other *moneyHolder) bool { return len(other.members) < 3 })
	user := someOf(h.random, h.users, func(user *moneyUser) bool { return user != joined.owner() })
	if _, isMember := joined.roleOf(user); !isMember {
		h.join(joined, user)
		return true
	}
	h.part(joined, user)
	return true
}

// useUpAndLeave is how a member might try to get a team's money back for what they used.
func (h *moneyHistory) useUpAndLeave() bool {
	joined := someOf(h.random, h.teams, func(other *moneyHolder) bool {
		return h.hasPaidDays(other) && len(other.members) > 1
	})
	if joined == nil {
		return false
	}
	user := oneOf(h.random, joined.members[1:]).moneyUser
	h.sendTrafficOf(user)
	h.callAs(user)
	h.part(joined, user)
	return true
}

func (h *moneyHistory) part(joined *moneyHolder, user *moneyUser) {
	if h.oneIn(2) {
		h.post(true, user, fmt.Sprintf("/teams/%d/leave", joined.SubjectID))
	} else {
		h.api(true, http.MethodDelete, fmt.Sprintf("/teams/%d/members/%d", joined.SubjectID, user.ID), nil)
	}
	h.leave(joined, user)
}

func (h *moneyHistory) join(joined *moneyHolder, user *moneyUser) {
	type membership struct {
		UserID int64     `json:"user_id"`
		Role   team.Role `json:"role"`
	}
	role := oneOf(h.random, []team.Role{team.RoleAdmin, team.RoleAdmin, team.RoleMember})
	h.api(true, http.MethodPost, fmt.Sprintf("/teams/%d/members", joined.SubjectID), membership{user.ID, role})
	joined.members = append(joined.members, moneyMember{moneyUser: user, role: role, joined: h.now})
}
