package plan

import (
	"slices"
	"time"

	"gorm.io/gorm"

	"github.com/stile-console/stile/models/ledger"
)

// Narrowing is a team's plan whose limits a user's own plan would replace with tighter ones.
type Narrowing struct {
	Service  Service
	TeamPlan Plan
}

// narrowings lists the services in which a plan of a user's own would leave them less than a team gives.
func narrowings(query *gorm.DB, userID int64, own Plan, now time.Time) ([]Narrowing, error) {
	all, err := readUserPlans(query, []int64{userID})
	if err != nil {
		return nil, err
	}
	isOwn := func(one Subscribed) bool { return !one.Subscription.IsTeam() }
	ofTeams := UserPlans{subscribed: slices.DeleteFunc(all[userID].subscribed, isOwn)}
	var found []Narrowing
	for _, service := range []Service{ServiceRelay, ServiceNodes, ServiceForwarding} {
		best := ofTeams.Governing(service, now)
		if best != nil && own.Covers(service) && own.Limits.tighterThan(best.Plan.Limits, service) {
			found = append(found, Narrowing{Service: service, TeamPlan: *best.Plan})
		}
	}
	return found, nil
}

// tighterThan reports limits that allow less than others in any respect.
func (l Limits) tighterThan(other Limits, service Service) bool {
	if service == ServiceRelay {
		return l.hasFewerCalls(other) || slices.ContainsFunc(ledger.Spans[:], func(span ledger.Span) bool {
			return l.spendIn(span.Seconds) < other.spendIn(span.Seconds)
		})
	}
	others := other.generosity(service)
	for i, own := range l.generosity(service) {
		if own < others[i] {
			return true
		}
	}
	return false
}

// Of keeps only one service's limits.
func (l Limits) Of(service Service) Limits {
	switch service {
	case ServiceRelay:
		return Limits{
			Spend5h: l.Spend5h, Spend7d: l.Spend7d, Spend30d: l.Spend30d,
			Models: l.Models, CallsPerMinute: l.CallsPerMinute,
		}
	case ServiceNodes:
		return Limits{
			TrafficBytes: l.TrafficBytes, TotalTrafficBytes: l.TotalTrafficBytes, TrafficCycle: l.TrafficCycle,
			SpeedMbps: l.SpeedMbps, Devices: l.Devices,
		}
	default:
		return Limits{ForwardRules: l.ForwardRules}
	}
}
