// Package suggest picks, from the models that a key may call, those to set a client up with.
// All it has to go by is their names and prices.
package suggest

import (
	"cmp"
	"slices"

	"github.com/stile-console/stile/internal/dialect/known"
	"github.com/stile-console/stile/models/channel"
	"github.com/stile-console/stile/models/relay"
)

// Models names a main model for each API. A name is empty if the API has none to offer.
type Models struct {
	Chat, Responses, Messages string
	Aliases                   Aliases
}

// Aliases are the models of the Messages API that stand for Claude Code's short names.
type Aliases struct {
	Haiku, Sonnet, Opus, Fable string
}

// From picks among offers. Their order does not matter.
func From(offers []relay.Offer) Models {
	openAI := rank(conversing(offers, channel.OpenAI)).gptsFirst()
	anthropic := rank(conversing(offers, channel.Anthropic)).claudesFirst()
	return Models{
		Chat:      first(openAI, takesChat),
		Responses: best(openAI),
		Messages:  best(anthropic),
		Aliases:   aliases(anthropic),
	}
}

// conversing lists the models that answer in text through a kind of channel.
func conversing(offers []relay.Offer, kind channel.Kind) []model {
	var models []model
	for _, offer := range offers {
		m := model{name: readName(offer.Model), id: offer.Model, outputRate: offer.Rates.Output}
		if offer.Speaks(kind) && !m.isSpecialised() {
			models = append(models, m)
		}
	}
	return models
}

// takesChat is false for a model that is made for another of OpenAI's APIs.
func takesChat(m model) bool {
	return known.DialectFor(channel.OpenAI, m.id) == known.MainDialect(channel.OpenAI)
}

func best(ranked []model) string {
	if len(ranked) == 0 {
		return ""
	}
	return ranked[0].id
}

func first(ranked []model, fits func(model) bool) string {
	index := slices.IndexFunc(ranked, fits)
	if index < 0 {
		return ""
	}
	return ranked[index].id
}

// aliases leaves none out, since Claude Code would then ask for a model of its own choice.
func aliases(ranked []model) Aliases {
	named := func(word string) string {
		return first(ranked, func(m model) bool { return m.has(word) })
	}
	opus := cmp.Or(named("opus"), best(ranked))
	return Aliases{
		Haiku:  cmp.Or(named("haiku"), first(ranked, model.isSmall), cheapest(ranked)),
		Sonnet: cmp.Or(named("sonnet"), best(ranked)),
		Opus:   opus,
		Fable:  cmp.Or(named("fable"), opus),
	}
}

// cheapest passes over a price of zero, which says nothing of a model's size.
func cheapest(ranked []model) string {
	priced := slices.DeleteFunc(slices.Clone(ranked), func(m model) bool { return m.outputRate == 0 })
	if len(priced) == 0 {
		return best(ranked)
	}
	return slices.MinFunc(priced, func(a, b model) int { return cmp.Compare(a.outputRate, b.outputRate) }).id
}

// HasSafeguards reports whether the main Messages model is a Claude.
// No other answers the safety checks that Claude Code asks for in auto mode.
func (m Models) HasSafeguards() bool { return readName(m.Messages).isClaude() }
