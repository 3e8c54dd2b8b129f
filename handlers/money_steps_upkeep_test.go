package handlers_test

import (
	"fmt"
	"net/http"
	"slices"

	"github.com/stile-console/stile/internal/money"
	"github.com/stile-console/stile/models/access"
	"github.com/stile-console/stile/models/plan"
	"github.com/stile-console/stile/models/team"
)

// stepsOfUpkeep change what there is, and when it is. Whatever is deleted is replaced.
func (h *moneyHistory) stepsOfUpkeep() []moneyStep {
	return []moneyStep{
		{"edit a plan", 5, h.editPlan},
		{"delete a plan", 2, h.deletePlan},
		{"delete a team", 1, h.deleteTeam},
		{"delete a user", 2, h.deleteUser},
		{"let time pass", 5, h.letTimePass},
		{"go to an end", 2, h.goToAnEnd},
		{"wait for a renewal", 3, h.waitForRenewal},
	}
}

func (h *moneyHistory) newName(kind string) string {
	h.names++
	return fmt.Sprint(kind, "-", h.names)
}

func (h *moneyHistory) addUser() {
	user := &moneyUser{User: h.s.AddUser(h.t, h.newName("user"))}
	self := moneyMember{moneyUser: user, role: team.RoleOwner, joined: h.now}
	user.own = &moneyHolder{Subject: access.OfUser(user.ID), name: user.Username, members: []moneyMember{self}}
	h.users = append(h.users, user)
	h.note("\t%s is user %d", user.Username, user.ID)
}

func (h *moneyHistory) addTeam() {
	owner := moneyMember{moneyUser: oneOf(h.random, h.users), role: team.RoleOwner, joined: h.now}
	added := h.s.AddTeam(h.t, h.newName("team"), owner.User)
	holder := &moneyHolder{Subject: access.OfTeam(added.ID), name: added.Slug, members: []moneyMember{owner}}
	h.teams = append(h.teams, holder)
	h.note("\t%s is team %d, of %s", added.Slug, added.ID, owner.Username)
	h.join(holder, someOf(h.random, h.users, func(user *moneyUser) bool { return user != owner.moneyUser }))
}

func (h *moneyHistory) someTermDays() int { return oneOf(h.random, []int{1, 3, 7, 10, 10, 30, 45}) }

func (h *moneyHistory) someLimits() plan.Limits {
	limits := oneOf(h.random, []plan.Limits{
		{},
		{Spend30d: new(30 * money.Dollar)},
		{Spend7d: new(9 * money.Dollar), Spend30d: new(25 * money.Dollar)},
		{Spend5h: new(2 * money.Dollar), Spend7d: new(20 * money.Dollar)},
	})
	limits.TrafficBytes = oneOf(h.random, []int64{0, 900, 2000})
	limits.TotalTrafficBytes = oneOf(h.random, []int64{0, 1200, 3000})
	limits.TrafficCycle = oneOf(h.random, []plan.TrafficCycle{"", plan.CycleTerm, plan.CycleTerm})
	return limits
}

func (h *moneyHistory) addPlan(soldTo plan.Buyer, price money.Micros) {
	added := &moneyPlan{
		price: price, days: h.someTermDays(), limits: h.someLimits(), soldTo: soldTo, status: plan.Active,
	}
	name := h.newName("plan")
	added.id = h.api(true, http.MethodPost, "/plans", plan.Input{
		Name: &name, Slug: &name, Type: new(plan.TypeBundle), IsPublic: new(true), SoldTo: &soldTo,
		Price: &price, TermDays: &added.days, TrialDays: new(moneyTrialDays), Limits: &added.limits,
	}).JSON("id").Int()
	h.plans = append(h.plans, added)
	h.note("\tthat is plan %d", added.id)
}

// somePlanInUse is mostly one that somebody holds, or has ordered and not paid for.
func (h *moneyHistory) somePlanInUse() *moneyPlan {
	inUse := map[*moneyPlan]bool{}
	for _, order := range h.unpaidOrders() {
		if order.quote != nil {
			inUse[order.quote.plan] = true
		}
	}
	for _, holder := range h.holders() {
		if h.hasPlan(holder) {
			inUse[holder.latest.plan] = true
		}
	}
	return mostly(h.random, h.plans, func(other *moneyPlan) bool {
		return inUse[other] || other.status == plan.Inactive
	})
}

// editPlan makes an inactive plan active again before anything else, so that most plans are on sale.
func (h *moneyHistory) editPlan() bool {
	edited := h.somePlanInUse()
	switch choice := h.random.IntN(7); {
	case edited.status == plan.Inactive:
		edited.status = plan.Active
	case choice == 0:
		edited.status = plan.Inactive
	case choice <= 2 && edited.price > 0:
		edited.price = h.somePrice()
	case choice <= 4:
		edited.days = h.someTermDays()
	default:
		edited.limits = h.someLimits()
	}
	input := plan.Input{Status: &edited.status, Price: &edited.price, TermDays: &edited.days, Limits: &edited.limits}
	h.api(true, http.MethodPatch, fmt.Sprint("/plans/", edited.id), input)
	return true
}

func (h *moneyHistory) deletePlan() bool {
	gone := h.somePlanInUse()
	if h.oneIn(3) {
		gone = mostly(h.random, h.plans, func(other *moneyPlan) bool { return other.hasCodes })
	}
	h.api(true, http.MethodDelete, fmt.Sprint("/plans/", gone.id), nil)
	if gone.hasCodes {
		gone.status = plan.Archived
		h.reach(casePlanArchived)
	} else {
		h.removePlan(gone)
		h.reach(casePlanDeleted)
	}
	h.plans = slices.DeleteFunc(h.plans, func(other *moneyPlan) bool { return other == gone })
	h.addPlan(gone.soldTo, gone.price)
	return true
}

func (h *moneyHistory) deleteTeam() bool {
	gone := mostly(h.random, h.teams, h.hasPaidDays)
	h.api(true, http.MethodDelete, fmt.Sprint("/teams/", gone.SubjectID), nil)
	h.removeTeam(gone)
	h.addTeam()
	return true
}

func (h *moneyHistory) deleteUser() bool {
	teams := len(h.teams)
	gone := mostly(h.random, h.users, func(user *moneyUser) bool {
		return slices.ContainsFunc(h.unpaidOrders(), func(order *moneyOrder) bool { return order.buyer == user })
	})
	works := !slices.ContainsFunc(h.teams, func(owned *moneyHolder) bool {
		return owned.owner() == gone && len(owned.members) > 1
	})
	h.api(works, http.MethodDelete, fmt.Sprint("/users/", gone.ID), nil)
	if !works {
		return false
	}
	h.removeUser(gone)
	h.addUser()
	for len(h.teams) < teams {
		h.addTeam()
	}
	return true
}
