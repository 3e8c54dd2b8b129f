package access

import (
	"cmp"
	"math"

	"github.com/stile-console/stile/internal/bytesize"
	"github.com/stile-console/stile/internal/check"
	"github.com/stile-console/stile/internal/money"
)

// MaxForwardRules bounds a user's forward rules, whatever their plan.
const MaxForwardRules = 200

// Limits are a plan's limits, counted for each member. A missing window, or any other limit of 0, is unlimited.
type Limits struct {
	Spend5h  *money.Micros `json:"spend_5h_usd_micros,omitempty"`
	Spend7d  *money.Micros `json:"spend_7d_usd_micros,omitempty"`
	Spend30d *money.Micros `json:"spend_30d_usd_micros,omitempty"`
	// TrafficBytes is for each node and cycle.
	TrafficBytes int64 `json:"traffic_bytes,omitempty"`
	SpeedMbps    int   `json:"speed_mbps,omitempty"`
	Devices      int   `json:"devices,omitempty"`
	ForwardRules int   `json:"forward_rules,omitempty"`
}

// PaysForCalls reports limits that set at least one spend window.
func (l Limits) PaysForCalls() bool { return l.Spend5h != nil || l.Spend7d != nil || l.Spend30d != nil }

func (l Limits) limitsNodes() bool { return l.TrafficBytes != 0 || l.SpeedMbps != 0 || l.Devices != 0 }

func (l Limits) check() error {
	window := func(field string, limit *money.Micros) error {
		if limit == nil {
			return nil
		}
		return money.Between(field, *limit, 1, money.Max)
	}
	return cmp.Or(
		window("limits.spend_5h_usd_micros", l.Spend5h), window("limits.spend_7d_usd_micros", l.Spend7d), window("limits.spend_30d_usd_micros", l.Spend30d),
		check.Between("limits.traffic_bytes", l.TrafficBytes, 0, bytesize.Max), check.Between("limits.speed_mbps", l.SpeedMbps, 0, 100_000),
		check.Between("limits.devices", l.Devices, 0, 10_000), check.Between("limits.forward_rules", l.ForwardRules, 0, MaxForwardRules),
	)
}

// Service is one of the things whose limits come whole from one subscription.
type Service int

// The services.
const (
	ServiceRelay Service = iota
	ServiceNodes
	ServiceForwarding
)

// generosity ranks limits for a service; the first figure that differs decides. Spend ranks first by what can be spent in 30 days.
func (l Limits) generosity(service Service) [4]float64 {
	amount := func(limit int64) float64 { return cmp.Or(float64(limit), math.Inf(1)) }
	window := func(limit *money.Micros) float64 {
		if limit == nil {
			return math.Inf(1)
		}
		return float64(*limit)
	}
	switch service {
	case ServiceRelay:
		short, week, month := window(l.Spend5h), window(l.Spend7d), window(l.Spend30d)
		return [4]float64{min(short*30*24/5, week*30/7, month), month, week, short}
	case ServiceNodes:
		return [4]float64{amount(l.TrafficBytes), amount(int64(l.SpeedMbps)), amount(int64(l.Devices))}
	default:
		return [4]float64{amount(int64(l.ForwardRules))}
	}
}
