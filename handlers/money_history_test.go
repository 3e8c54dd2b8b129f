package handlers_test

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/stile-console/stile/handlers/handlertest"
	"github.com/stile-console/stile/models/billing"
	"github.com/stile-console/stile/models/db"
	"github.com/stile-console/stile/models/plan"
)

// The first history goes on past its length until every kind of step and every case has occurred.
const moneyHistoryLength, longestMoneyHistory = 400, 2000

// moneyStreams gives each engine histories of its own. With these, the first ones come to every case early.
var moneyStreams = map[db.Engine]uint64{db.SQLite: 48, db.MySQL: 50}

// moneyCase is something that a history must come to, for the test to mean much.
type moneyCase string

const (
	caseWorthByTime         moneyCase = "time decides what a term is worth"
	caseWorthByCalls        moneyCase = "calls decide what a term is worth"
	caseWorthByTraffic      moneyCase = "traffic decides what a term is worth"
	caseWorthByFormerMember moneyCase = "a former member decides what a term is worth"
	casePoolOutweighsNode   moneyCase = "more is used of a pool than of any node"
	caseRestartOrderPaid    moneyCase = "an order for a term that starts now is paid"
	casePartCredited        moneyCase = "a part of a term is credited"
	casePaidDaysRemoved     moneyCase = "root removes paid days"
	caseRefundTookDays      moneyCase = "a refund takes days"
	caseRefundTookCredit    moneyCase = "a refund takes what an early end credited"
	caseLaterTermMovedUp    moneyCase = "a refund moves a later term up"
	casePaidAfterExpiry     moneyCase = "an expired order is paid"
	caseRenewedFromBalance  moneyCase = "a renewal is paid from the balance"
	caseRenewalStopped      moneyCase = "a renewal meets an obstacle"
	caseRenewalNotAgreed    moneyCase = "only a higher price or a shorter term stops a renewal"
	casePlanArchived        moneyCase = "a plan with codes is archived"
	casePlanDeleted         moneyCase = "a plan without codes is deleted"
)

var moneyCases = []moneyCase{
	caseWorthByTime, caseWorthByCalls, caseWorthByTraffic, caseWorthByFormerMember, casePartCredited,
	casePoolOutweighsNode, caseRestartOrderPaid,
	casePaidDaysRemoved, caseRefundTookDays, caseRefundTookCredit, caseLaterTermMovedUp, casePaidAfterExpiry,
	caseRenewedFromBalance, caseRenewalStopped, caseRenewalNotAgreed, casePlanArchived, casePlanDeleted,
	moneyCase(billing.QuoteChanged), moneyCase(billing.PlanUnavailable), moneyCase(billing.PaidAfterClose),
	moneyCase(billing.PaidTwice), moneyCase(billing.UserDeleted),
	moneyCase(billing.DisputeWon), moneyCase(billing.DisputeLost),
}

type moneyStep struct {
	name   string
	weight int
	// take reports whether the step took effect.
	take func() bool
}

// moneyHistory drives a server and the model through the same random steps.
type moneyHistory struct {
	moneyModel
	t      *testing.T
	s      *handlertest.Server
	random *rand.Rand
	log    []string

	// deck holds the steps that are left of this round, so that no kind stays away for long.
	deck  []moneyStep
	taken int
	books moneyBooks

	root    *moneyUser
	methods []billing.Method
	nodeIDs []int64
	// percents has those of the nodes that root has changed.
	percents map[int64]int64
	codes    []moneyCode
	// names counts the users, teams and plans that were made.
	names int
	// statements has each user's as last read, since it goes when the user does.
	statements map[int64]moneyStatement
}

func TestMoneyStaysRightInAnyOrderOfSteps(t *testing.T) {
	for seed := range *historySeeds {
		t.Run(fmt.Sprint("seed ", seed), func(t *testing.T) {
			handlertest.Each(t, func(t *testing.T, s *handlertest.Server) {
				h := newMoneyHistory(t, s, seed)
				for range moneyHistoryLength {
					h.takeStep()
				}
				for seed == 0 && len(h.missing()) > 0 {
					require.Less(t, h.taken, longestMoneyHistory, "the history never came to %q", h.missing())
					h.takeStep()
				}
				t.Log(h.taken, "steps")
			})
		})
	}
}

func newMoneyHistory(t *testing.T, s *handlertest.Server, seed uint64) *moneyHistory {
	h := &moneyHistory{
		moneyModel: moneyModel{now: s.DB.Now(), reached: map[moneyCase]int{}},
		t:          t, s: s, root: &moneyUser{User: s.Root().User}, statements: map[int64]moneyStatement{},
		percents: map[int64]int64{},
		random:   rand.New(rand.NewPCG(seed, moneyStreams[s.DB.Engine])),
	}
	t.Cleanup(func() {
		if t.Failed() {
			t.Log("the history:\n" + strings.Join(h.log, "\n"))
		}
	})
	h.addMethods()
	for range 3 {
		h.addUser()
	}
	for _, soldTo := range []plan.Buyer{plan.SoldToUser, plan.SoldToTeam} {
		added, _ := s.AddNode(t, h.newName("node"))
		h.nodeIDs = append(h.nodeIDs, added.ID)
		h.addTeam()
		h.addPlan(soldTo, 0)
		h.addPlan(soldTo, h.somePrice())
		h.addPlan(soldTo, h.somePrice())
	}
	return h
}

func (h *moneyHistory) steps() []moneyStep {
	return slices.Concat(h.stepsOfUsers(), h.stepsOfGateways(), h.stepsOfRoot(), h.stepsOfUpkeep(), h.stepsOnNodes())
}

func (h *moneyHistory) drawStep() moneyStep {
	if len(h.deck) == 0 {
		for _, step := range h.steps() {
			h.deck = append(h.deck, slices.Repeat([]moneyStep{step}, step.weight)...)
		}
	}
	at := h.random.IntN(len(h.deck))
	step := h.deck[at]
	h.deck = slices.Delete(h.deck, at, at+1)
	return step
}

func (h *moneyHistory) takeStep() {
	step := h.drawStep()
	h.taken++
	h.note("%d. %s, at %s", h.taken, step.name, h.now.Format("Jan 2 15:04"))
	if step.take() {
		h.reach(moneyCase(step.name))
	}
	before := h.books
	h.books = h.check()
	if slices.ContainsFunc(h.stepsOfUsers(), func(own moneyStep) bool { return own.name == step.name }) {
		gained, paid := h.books.ofUsers()-before.ofUsers(), h.books.cameIn()-before.cameIn()
		require.LessOrEqual(h.t, gained, paid, "a user's own step created money")
	}
}

func (h *moneyHistory) missing() []moneyCase {
	wanted := slices.Clone(moneyCases)
	for _, step := range h.steps() {
		wanted = append(wanted, moneyCase(step.name))
	}
	return slices.DeleteFunc(wanted, func(one moneyCase) bool { return h.reached[one] > 0 })
}
