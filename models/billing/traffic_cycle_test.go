package billing_test

import (
	"testing"
	"time"

	"github.com/stretchr/testify/assert"

	"github.com/stile-console/stile/internal/money"
	"github.com/stile-console/stile/models/billing"
	"github.com/stile-console/stile/models/modeltest"
	"github.com/stile-console/stile/models/plan"
)

func poolByTerm(bytes int64) plan.Limits {
	return plan.Limits{TotalTrafficBytes: bytes, TrafficCycle: plan.CycleTerm}
}

// cycleDays lists the lengths of the buyer's traffic cycles, from the running one on.
func (s shop) cycleDays() []float64 {
	var days []float64
	live := s.live()
	for at := s.Clock.Now(); at.Before(live.ExpiresAt); {
		period := live.CycleAt(at)
		days = append(days, period.End.Sub(period.Start).Hours()/24)
		at = period.End
	}
	return days
}

func TestCyclesFollowTerms(t *testing.T) {
	buyAgain := func(s shop, held plan.Plan) { s.buy(held) }
	giveDays := func(days int) func(shop, plan.Plan) {
		return func(s shop, _ plan.Plan) {
			renewal := plan.Renewal{ExpiresAt: new(s.live().ExpiresAt.AddDate(0, 0, days))}
			modeltest.Must(s.Plans.Renew(s.t.Context(), s.live().ID, renewal))
		}
	}
	endIn := func(days int) func(shop, plan.Plan) {
		return func(s shop, _ plan.Plan) { s.setEnd(time.Duration(days) * day) }
	}
	for name, test := range map[string]struct {
		dollars money.Micros
		days    int
		passed  time.Duration
		then    func(shop, plan.Plan)
		want    []float64
	}{
		"a week, renewed":               {5, 7, day, buyAgain, []float64{7, 7}},
		"31 days, renewed":              {5, 31, 0, buyAgain, []float64{31, 31}},
		"45 days, renewed late":         {5, 45, 40 * day, buyAgain, []float64{45, 45}},
		"100 days, renewed in a second": {5, 100, 35 * day, buyAgain, []float64{30, 40, 30, 30, 40}},
		"a gift of a few days":          {5, 30, day, giveDays(3), []float64{33}},
		"a gift of a term":              {5, 30, day, giveDays(30), []float64{30, 30}},
		"a gift that adds nothing":      {5, 75, day, giveDays(-1), []float64{30, 45}},
		"an end moved out":              {5, 30, 0, endIn(70), []float64{30, 40}},
		"an end moved in":               {5, 60, 40 * day, endIn(1), []float64{11}},
		"a renewal that is cut off": {5, 30, 0, func(s shop, held plan.Plan) {
			s.buy(held)
			s.setEnd(20 * day)
			s.setEnd(40 * day)
		}, []float64{40}},
		"a free week, filled up daily": {0, 7, 0, func(s shop, held plan.Plan) {
			for range 9 {
				s.Clock.Advance(day)
				s.buy(held)
			}
		}, []float64{7, 2}},
	} {
		t.Run(name, func(t *testing.T) {
			eachShop(t, func(t *testing.T, s shop) {
				held := s.offer("held", test.dollars, test.days, poolByTerm(100))
				s.buy(held)
				s.Clock.Advance(test.passed)
				test.then(s, held)
				assert.Equal(t, test.want, s.cycleDays())
			})
		})
	}
}

func TestARefundMovesTheNextTermsCycleUp(t *testing.T) {
	eachShop(t, func(t *testing.T, s shop) {
		tokyo, _ := s.AddNode(t, "Tokyo")
		month := s.offer("month", 30, 30, poolByTerm(100))
		first := s.approve(s.order(month, s.method(billing.Manual, "USD", money.Dollar, "")))
		s.buy(month)
		s.Clock.Advance(10 * day)
		s.move(s.buyer, tokyo, 60)
		modeltest.Must(s.Billing.RecordRefund(t.Context(), first.ID, billing.Refund{}))
		assert.Equal(t, []float64{30}, s.cycleDays())
		assert.EqualValues(t, 100, s.poolLeft())
	})
}
