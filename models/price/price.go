package price

import (
	"cmp"

	"github.com/stile-console/stile/internal/check"
	"github.com/stile-console/stile/internal/fault"
	"github.com/stile-console/stile/internal/money"
)

const maxPriority = 1_000_000

// Price gives the rates of the models that fit a pattern.
type Price struct {
	ID       int64        `json:"id"`
	Pattern  string       `json:"pattern"`
	Priority int64        `json:"priority"`
	Input    money.Micros `json:"input_usd_micros"`
	Output   money.Micros `json:"output_usd_micros"`
	// CacheRead and CacheWrite are nil where they follow the input price.
	CacheRead  *money.Micros `json:"cache_read_usd_micros"`
	CacheWrite *money.Micros `json:"cache_write_usd_micros"`
	Version    int64         `json:"version"`
}

// TableName names the table for GORM.
func (Price) TableName() string { return "pricing_models" }

// Rates fills in the cache prices that were left out.
func (p Price) Rates() Rates {
	return Rates{Input: p.Input, Output: p.Output, CacheRead: *cmp.Or(p.CacheRead, &p.Input), CacheWrite: *cmp.Or(p.CacheWrite, &p.Input)}
}

// Input creates or changes a price. What is left out stays as it is.
type Input struct {
	Pattern    *string                      `json:"pattern"`
	Priority   *int64                       `json:"priority"`
	Input      *money.Micros                `json:"input_usd_micros"`
	Output     *money.Micros                `json:"output_usd_micros"`
	CacheRead  check.Nullable[money.Micros] `json:"cache_read_usd_micros"`
	CacheWrite check.Nullable[money.Micros] `json:"cache_write_usd_micros"`
	Version    *int64                       `json:"version"`
}

// fresh makes a new price. Both rates are required, because a missing price is not a free model.
func (in Input) fresh() (Price, error) {
	price := Price{Version: 1}
	err := in.applyTo(&price)
	switch {
	case err != nil:
		return price, err
	case in.Input == nil:
		return price, fault.Invalid("input_usd_micros", "This is required.")
	case in.Output == nil:
		return price, fault.Invalid("output_usd_micros", "This is required.")
	}
	return price, nil
}

func (in Input) applyTo(price *Price) error {
	check.Assign(&price.Pattern, in.Pattern)
	check.Assign(&price.Priority, in.Priority)
	check.Assign(&price.Input, in.Input)
	check.Assign(&price.Output, in.Output)
	in.CacheRead.AssignTo(&price.CacheRead)
	in.CacheWrite.AssignTo(&price.CacheWrite)
	rates := price.Rates()
	return cmp.Or(
		check.Name("pattern", &price.Pattern, MaxModelLength),
		check.Between("priority", price.Priority, -maxPriority, maxPriority),
		money.Between("input_usd_micros", rates.Input, 0, MaxRate),
		money.Between("output_usd_micros", rates.Output, 0, MaxRate),
		money.Between("cache_read_usd_micros", rates.CacheRead, 0, MaxRate),
		money.Between("cache_write_usd_micros", rates.CacheWrite, 0, MaxRate),
	)
}
