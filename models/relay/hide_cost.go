package relay

import (
	"bytes"

	"github.com/stile-console/stile/internal/dialect"
	"github.com/stile-console/stile/internal/money"
	"github.com/stile-console/stile/internal/sse"
)

// changedCost gives data with a charge in place of the upstream's cost, which is for root alone, or nil if it has none.
func (a *attempt) changedCost(data []byte, charge func() money.Micros) []byte {
	teller, tellsCost := a.upstream.(dialect.CostTeller)
	if !tellsCost || a.translation != nil {
		return nil
	}
	return teller.WithoutCost(data, charge)
}

func (a *attempt) bodyWithoutCost(body []byte, charge func() money.Micros) []byte {
	if changed := a.changedCost(body, charge); changed != nil {
		return changed
	}
	return body
}

func (s *stream) eventWithoutCost(event sse.Event) sse.Event {
	if changed := s.changedCost(event.Data, s.charge); changed != nil {
		return sse.New(event.Name, bytes.Map(dropLineEnding, changed))
	}
	return event
}

func noCharge() money.Micros { return 0 }
