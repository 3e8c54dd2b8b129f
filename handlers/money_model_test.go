package handlers_test

import (
	"slices"
	"time"

	"github.com/stile-console/stile/internal/money"
	"github.com/stile-console/stile/models/access"
	"github.com/stile-console/stile/models/account"
	"github.com/stile-console/stile/models/plan"
	"github.com/stile-console/stile/models/team"
)

// moneyModel is the rules of the shop, written again from the manual and as plainly as possible.
type moneyModel struct {
	now time.Time
	// These three leave out what has been deleted.
	users []*moneyUser
	teams []*moneyHolder
	plans []*moneyPlan

	terms  []*moneyTerm
	orders []*moneyOrder
	// reached counts the cases that the history has come to.
	reached map[moneyCase]int
}

type moneyUser struct {
	account.User
	own     *moneyHolder
	balance money.Micros
	deleted bool
	// calls are those that a plan paid for.
	calls   []moneyCall
	reports []moneyReport
	// hundredths is what the percentage of each node has left over of a byte.
	hundredths map[int64]int64
}

// moneyHolder is a team, or a user as the only member of their own.
type moneyHolder struct {
	access.Subject
	name    string
	members []moneyMember
	latest  *moneySubscription
	tried   []*moneyPlan
	deleted bool
}

type moneyMember struct {
	*moneyUser
	role   team.Role
	joined time.Time
}

type moneyPlan struct {
	id       int64
	price    money.Micros
	days     int
	limits   plan.Limits
	soldTo   plan.Buyer
	status   plan.Status
	hasCodes bool
	deleted  bool
}

type moneySubscription struct {
	id         int64
	plan       *moneyPlan
	start, end time.Time
	// codeUntil is the end of its last days from a code.
	codeUntil  time.Time
	trial      bool
	endedEarly bool
	terms      []*moneyTerm
	renewal    *moneyRenewal
	// missedRenewal says that a server tried to renew it before this end, and could not.
	missedRenewal bool
}

const moneyTrialDays = 2

func daysLong(days int) time.Duration { return time.Duration(days) * oneDay }

func laterTime(a, b time.Time) time.Time {
	if a.After(b) {
		return a
	}
	return b
}

func (p *moneyPlan) isSoldTo(holder *moneyHolder) bool {
	return !p.deleted && p.status == plan.Active && (p.soldTo == plan.SoldToTeam) == holder.IsTeam()
}

func (h *moneyHolder) roleOf(user *moneyUser) (role team.Role, isMember bool) {
	for _, member := range h.members {
		if member.moneyUser == user {
			return member.role, true
		}
	}
	return "", false
}

func (h *moneyHolder) letsBuy(user *moneyUser) bool {
	role, isMember := h.roleOf(user)
	return !h.deleted && isMember && role != team.RoleMember
}

func (h *moneyHolder) owner() *moneyUser { return h.members[0].moneyUser }

func (m *moneyModel) reach(reached moneyCase) { m.reached[reached]++ }

func (m *moneyModel) holders() []*moneyHolder {
	holders := slices.Clone(m.teams)
	for _, user := range m.users {
		holders = append(holders, user.own)
	}
	return holders
}

func (m *moneyModel) live(holder *moneyHolder) *moneySubscription {
	if held := holder.latest; held != nil && !held.endedEarly && held.end.After(m.now) {
		return held
	}
	return nil
}
