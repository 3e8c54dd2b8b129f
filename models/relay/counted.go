package relay

import (
	"github.com/stile-console/stile/internal/dialect"
	"github.com/stile-console/stile/internal/fault"
	"github.com/stile-console/stile/internal/phrase"
	"github.com/stile-console/stile/models/ledger"
	"github.com/stile-console/stile/models/price"
)

// unitNames complete "priced by".
var unitNames = map[price.Unit]phrase.Text{
	price.NoUnit:        "the token",
	price.PerCall:       "the token",
	price.PerImage:      "the image",
	price.PerSecond:     "the second",
	price.PerCharacters: "the character",
}

var unitPrices = map[price.Unit]phrase.Text{
	price.PerCall:       "A call costs %s.",
	price.PerImage:      "An image costs %s.",
	price.PerSecond:     "A second costs %s.",
	price.PerCharacters: "A million characters cost %s.",
}

// canPrice reports a usage that has what the rates charge by. A call's fee is no stand-in for the tokens beside it.
func canPrice(rates price.Rates, usage price.Usage) bool {
	if rates.Unit == price.PerCall {
		rates.Unit = price.NoUnit
		rates.UnitRate = nil
	}
	return rates.CanPrice(usage)
}

// pricesText reports rates at which a conversation can be charged.
func pricesText(rates price.Rates) bool {
	return rates.Unit == price.NoUnit || canPrice(rates, price.Usage{Tokens: price.Tokens{Input: 1}})
}

// checkCounted refuses a call whose reply could count nothing that the model's price charges by.
func (c *runningCall) checkCounted(offer Offer) error {
	job := c.request.Job
	if job == nil {
		if c.request.Free || pricesText(offer.Rates) {
			return nil
		}
		return c.refuseUnit(offer)
	}
	countable := usageOf(dialect.Count{Tokens: c.request.Estimate, Details: c.request.Expected})
	if canPrice(offer.Rates, countable) {
		return checkUpgrades(offer, job, countable)
	}
	if job.Otherwise != nil && canPrice(offer.Rates, usageOf(job.Otherwise.Count)) {
		return ledger.Refuse(ledger.ReasonUnpriced, job.Otherwise.Advice)
	}
	return c.refuseUnit(offer)
}

// checkUpgrades lets an image be made dearer only if tokens, which grow with it, can be charged.
func checkUpgrades(offer Offer, job *dialect.Job, countable price.Usage) error {
	countable.Images = 0
	upgrades := offer.reaching(job.Upgrades)
	if len(upgrades) == 0 || canPrice(offer.Rates, countable) {
		return nil
	}
	return offer.refuseExtra(upgrades[0])
}

func (c *runningCall) refuseUnit(offer Offer) error {
	return ledger.Refuse(ledger.ReasonUnpriced, fault.Invalid("model",
		"%q is priced by %s, which a call to %s does not count. Call it at its own route, or ask for another price.",
		offer.Model, unitNames[offer.Rates.Unit], c.Dialect.API().Title))
}

func describePrice(rates price.Rates) phrase.Message {
	if rates.UnitRate != nil && rates.Input == 0 && rates.Output == 0 {
		return phrase.New(unitPrices[rates.Unit], *rates.UnitRate)
	}
	return phrase.New("A million tokens cost %s in and %s out.", rates.Input, rates.Output)
}
