package handlers_test

import (
	"cmp"
	"fmt"
	"net/http"
	"time"

	"github.com/stile-console/stile/models/billing"
	"github.com/stile-console/stile/models/plan"
)

func (h *moneyHistory) stepsOfRoot() []moneyStep {
	return []moneyStep{
		{"make a code", 2, h.makeCode},
		{"assign a plan", 2, h.assignPlan},
		{"renew as root", 2, h.renewAsRoot},
		{"move an end", 3, h.moveEndAsRoot},
		{"change a plan as root", 2, h.changePlanAsRoot},
		{"cancel with credit", 1, func() bool { return h.cancelAsRoot(creditPayers) }},
		{"cancel without credit", 1, func() bool { return h.cancelAsRoot(creditNobody) }},
	}
}

func (s *moneySubscription) path() string { return fmt.Sprint("/subscriptions/", s.id) }

func (h *moneyHistory) someActivePlan() *moneyPlan {
	return someOf(h.random, h.plans, func(offered *moneyPlan) bool { return offered.status == plan.Active })
}

// someEnd is nil for half of the gifts, which are then of one term.
func (h *moneyHistory) someEnd() *time.Time {
	if h.oneIn(2) {
		return nil
	}
	return new(h.now.Add(daysLong(oneOf(h.random, []int{-1, 1, 2, 5, 20}))))
}

func (h *moneyHistory) makeCode() bool {
	var code moneyCode
	var batch billing.Batch
	if h.oneIn(2) {
		code.plan = h.someActivePlan()
	}
	if code.plan == nil {
		code.dollars = h.somePrice()
		batch.Dollars = code.dollars
	} else {
		code.plan.hasCodes = true
		batch.PlanID = &code.plan.id
	}
	code.text = h.api(true, http.MethodPost, "/codes", batch).JSON("items.0.code").String()
	h.codes = append(h.codes, code)
	return true
}

func (h *moneyHistory) assignPlan() bool {
	holder, given, end := oneOf(h.random, h.holders()), oneOf(h.random, h.plans), h.someEnd()
	if live := h.live(holder); live != nil && live.plan.status == plan.Active && h.oneIn(2) {
		given = live.plan
	}
	form := []string{"subject_type", string(holder.SubjectType), "subjects", holder.name}
	form = append(form, "plan_id", fmt.Sprint(given.id))
	if end != nil {
		form = append(form, "expires_at", end.Format(time.RFC3339))
	}
	works := (given.status == plan.Active || h.holds(holder, given)) && (end == nil || end.After(h.now))
	works = works && !h.cutsCodeShort(holder, given, end)
	if h.post(works, h.root, "/admin/subscriptions", form...) {
		h.give(holder, given, end)
	}
	return works
}

func (m *moneyModel) cutsCodeShort(holder *moneyHolder, given *moneyPlan, end *time.Time) bool {
	live, newEnd := m.live(holder), *cmp.Or(end, new(m.now.Add(daysLong(given.days))))
	return live != nil && live.plan != given && live.codeUntil.After(newEnd) && live.end.After(newEnd)
}

// renewAsRoot also takes a subscription that has lapsed.
func (h *moneyHistory) renewAsRoot() bool {
	holder := someOf(h.random, h.holders(), func(holder *moneyHolder) bool {
		held := holder.latest
		return held != nil && !held.endedEarly && !held.plan.deleted
	})
	if holder == nil {
		return false
	}
	held, end := holder.latest, h.someEnd()
	works := end == nil || end.After(h.now)
	h.api(works, http.MethodPost, held.path()+"/renew", plan.Renewal{ExpiresAt: end})
	if works {
		if !h.hasPlan(holder) {
			held.renewal = nil
		}
		held.resume(h.now)
		held.extend(end)
	}
	return works
}

func (h *moneyHistory) moveEndAsRoot() bool {
	holder := mostly(h.random, h.holders(), h.hasPaidDays)
	if !h.hasPlan(holder) {
		return false
	}
	live := h.live(holder)
	hours := oneOf(h.random, []int{-240, -72, -24, -7, 7, 48, 240})
	end := laterTime(live.end.Add(time.Duration(hours)*time.Hour), h.now.Add(time.Hour))
	h.api(true, http.MethodPatch, live.path(), plan.Edit{ExpiresAt: &end})
	h.moveEnd(holder, end)
	return true
}

func (h *moneyHistory) changePlanAsRoot() bool {
	holder, next := mostly(h.random, h.holders(), h.hasPaidDays), h.someActivePlan()
	if !h.hasPlan(holder) || next == nil || h.live(holder).plan == next {
		return false
	}
	h.post(true, h.root, "/admin"+h.live(holder).path()+"/change-plan", "plan_id", fmt.Sprint(next.id))
	h.give(holder, next, nil)
	return true
}

func (h *moneyHistory) cancelAsRoot(ending moneyEnding) bool {
	holder := someOf(h.random, h.holders(), h.hasPaidDays)
	if holder == nil {
		return false
	}
	h.api(true, http.MethodPost, h.live(holder).path()+"/cancel", plan.Cancellation{Credit: ending == creditPayers})
	h.endEarly(holder, ending)
	return true
}
