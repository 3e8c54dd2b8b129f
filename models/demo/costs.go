package demo

import (
	"context"
	"math/rand/v2"

	"github.com/stile-console/stile/internal/check"
	"github.com/stile-console/stile/internal/dialect"
	"github.com/stile-console/stile/internal/money"
	"github.com/stile-console/stile/models/ledger"
	"github.com/stile-console/stile/models/price"
	"github.com/stile-console/stile/models/relay"
)

var (
	// costPercents has one channel that sells below cost, and leaves one's cost unknown.
	costPercents = map[string]*int64{
		"Echo main": new(int64(60)), "Echo spare": new(int64(110)), "Echo messages": new(int64(75)),
	}
	echoServices = map[string]int64{dialect.Priority: 200, dialect.Flex: 50}
)

func longContextPrice(model string) price.Input {
	return price.Input{
		Pattern: &model, Input: new(3 * money.Dollar), Output: new(15 * money.Dollar),
		CacheRead: check.Given(new(30 * money.Cent)), CacheWrite: check.Given(new(375 * money.Cent)),
		CacheWrite1h: check.Given(new(6 * money.Dollar)), Search: check.Given(new(money.Cent)),
		Tiers: check.Given(&[]price.TierInput{
			{Above: 200_000, Input: new(6 * money.Dollar), Output: new(2250 * money.Cent)},
		}),
	}
}

// inventDetails gives some calls what their models price apart. Gemini's searches have no price.
func inventDetails(random *rand.Rand, call *ledger.PastCall) {
	usage := &call.Outcome.Usage
	switch luck := random.IntN(20); {
	case luck == 0 && call.Request.API == "messages":
		usage.Input += 200_000
		usage.CacheRead += 200_000
	case luck < 4 && call.Request.API == "messages":
		usage.CacheWrite1h = usage.CacheWrite / 2
		usage.Searches = int64(luck)
	case luck == 0 && call.Request.API == "gemini":
		usage.Searches = 2
	case luck < 3 && call.Request.API == "chat":
		usage.Service = dialect.Priority
	}
}

func inventCost(ctx context.Context, stage *Stage, offer relay.Offer, outcome *ledger.Outcome) {
	if !outcome.Charged {
		outcome.UpstreamCost = &ledger.UpstreamCost{}
		return
	}
	for _, candidate := range offer.Candidates {
		if candidate.ID == outcome.Attempts[len(outcome.Attempts)-1].ChannelID {
			served := relay.Served{Channel: &candidate.Channel, Offer: offer, Usage: outcome.Usage}
			outcome.UpstreamCost = stage.Relay.CostOf(ctx, served)
		}
	}
}
