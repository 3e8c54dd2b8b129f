package plan

import (
	"cmp"
	"math"
	"slices"

	"github.com/stile-console/stile/internal/bytesize"
	"github.com/stile-console/stile/internal/check"
	"github.com/stile-console/stile/internal/money"
)

const (
	// MaxForwardRules bounds a user's forward rules, whatever their plan.
	MaxForwardRules = 200
	// Unlimited is the value of a limit that is not set, other than a window.
	Unlimited = 0
)

// Limits are a plan's limits, counted for each member. A missing window is unlimited.
type Limits struct {
	Spend5h  *money.Micros `json:"spend_5h_usd_micros,omitempty"`
	Spend7d  *money.Micros `json:"spend_7d_usd_micros,omitempty"`
	Spend30d *money.Micros `json:"spend_30d_usd_micros,omitempty"`
	// Models has the patterns of the models that the windows pay for, and is nil for all.
	Models         []string `json:"models,omitempty"`
	CallsPerMinute int      `json:"calls_per_minute,omitempty"`
	// TrafficBytes is for each node and cycle.
	TrafficBytes int64 `json:"traffic_bytes,omitempty"`
	// TotalTrafficBytes is one pool over all nodes, for each cycle.
	TotalTrafficBytes int64        `json:"total_traffic_bytes,omitempty"`
	TrafficCycle      TrafficCycle `json:"traffic_cycle,omitempty"`
	SpeedMbps         int          `json:"speed_mbps,omitempty"`
	Devices           int          `json:"devices,omitempty"`
	ForwardRules      int          `json:"forward_rules,omitempty"`
}

// PaysForCalls reports limits that set at least one spend window.
func (l Limits) PaysForCalls() bool { return l.Spend5h != nil || l.Spend7d != nil || l.Spend30d != nil }

func (l Limits) limitsNodes() bool {
	return l.LimitsTraffic() || l.SpeedMbps != Unlimited || l.Devices != Unlimited
}

func (l *Limits) check() error {
	return cmp.Or(
		checkWindow("limits.spend_5h_usd_micros", l.Spend5h),
		checkWindow("limits.spend_7d_usd_micros", l.Spend7d),
		checkWindow("limits.spend_30d_usd_micros", l.Spend30d),
		l.checkCalls(),
		check.Between("limits.traffic_bytes", l.TrafficBytes, 0, bytesize.Max),
		check.Between("limits.total_traffic_bytes", l.TotalTrafficBytes, 0, bytesize.Max),
		l.TrafficCycle.check(),
		check.Between("limits.speed_mbps", l.SpeedMbps, 0, 100_000),
		check.Between("limits.devices", l.Devices, 0, 10_000),
		check.Between("limits.forward_rules", l.ForwardRules, 0, MaxForwardRules),
	)
}

func checkWindow(field string, limit *money.Micros) error {
	if limit == nil {
		return nil
	}
	return money.Between(field, *limit, 1, money.Max)
}

// Service is one of the things whose limits come whole from one subscription.
type Service int

// The services.
const (
	ServiceRelay Service = iota
	ServiceNodes
	ServiceForwarding
)

func (l Limits) moreGenerousThan(other Limits, service Service) bool {
	own, others := l.generosity(service), other.generosity(service)
	if own == others && service == ServiceRelay {
		return other.hasFewerCalls(l) && !l.hasFewerCalls(other)
	}
	return slices.Compare(own[:], others[:]) > 0
}

// generosity ranks limits for a service; the first figure that differs decides.
func (l Limits) generosity(service Service) [4]float64 {
	switch service {
	case ServiceRelay:
		short, week, month := windowSize(l.Spend5h), windowSize(l.Spend7d), windowSize(l.Spend30d)
		spendableIn30Days := min(short*30*24/5, week*30/7, month)
		return [4]float64{spendableIn30Days, month, week, short}
	case ServiceNodes:
		pool := limitSize(l.TotalTrafficBytes)
		onOneNode := min(limitSize(l.TrafficBytes), pool)
		return [4]float64{onOneNode, pool, limitSize(l.SpeedMbps), limitSize(l.Devices)}
	default:
		return [4]float64{limitSize(l.ForwardRules)}
	}
}

func windowSize(limit *money.Micros) float64 {
	if limit == nil {
		return math.Inf(1)
	}
	return float64(*limit)
}

func limitSize[N int | int64](limit N) float64 {
	if limit == Unlimited {
		return math.Inf(1)
	}
	return float64(limit)
}
