// Package suggest picks, from the models that a key may call, those to set a client up with.
// All it has to go by is their names, prices and kinds of channel.
package suggest

import (
	"slices"

	"github.com/stile-console/stile/internal/dialect/known"
	"github.com/stile-console/stile/models/channel"
	"github.com/stile-console/stile/models/relay"
)

// Models names a main model for each API. A name is empty if the API has none to offer.
type Models struct {
	Chat, Responses, Messages, Gemini string
	Aliases                           Aliases
	// HasSafeguards says that the Messages model is a Claude which Anthropic's API serves.
	// No other answers the safety checks that Claude Code asks for in auto mode.
	HasSafeguards bool
}

// Choice is the models that a user may pick from, and what follows from the pick.
type Choice struct {
	Models
	Options []string
	// Picked is empty if each client has the model that suits it best.
	Picked string
}

// Pick is From, but with one model for every client, if that is among the offers and answers in text.
func Pick(offers []relay.Offer, picked string) Choice {
	choice := Choice{Models: From(offers)}
	for _, offer := range offers {
		if !offer.CanChat() {
			continue
		}
		choice.Options = append(choice.Options, offer.Model)
		if offer.Model == picked {
			choice.Picked = picked
			choice.Models = only(modelOf(offer), conversing(offers))
		}
	}
	return choice
}

// only lets a Claude keep its siblings as aliases. Any other model stands for all of them.
func only(picked model, all []model) Models {
	models := Models{
		Responses: picked.id, Messages: picked.id, Gemini: picked.id, HasSafeguards: picked.hasSafeguards(),
		Aliases: aliases([]model{picked}),
	}
	if takesChat(picked) {
		models.Chat = picked.id
	}
	if picked.isClaude() {
		models.Aliases = aliases(append([]model{picked}, rank(all).claudes...))
	}
	return models
}

// From picks among offers, in any order. Each API gets a model whose calls pass through, if there is one.
func From(offers []relay.Offer) Models {
	all := conversing(offers)
	forChat := slices.DeleteFunc(slices.Clone(all), func(m model) bool { return !takesChat(m) })
	forMessages := rank(preferNative(all, channel.Anthropic, "messages")).claudesFirst()
	return Models{
		Chat:          best(rank(preferNative(forChat, channel.OpenAI, channel.ChatAPI)).gptsFirst()),
		Responses:     best(rank(preferNative(all, channel.OpenAI, channel.ResponsesAPI)).gptsFirst()),
		Messages:      best(forMessages),
		Gemini:        best(rank(preferNative(all, channel.Gemini, "gemini")).claudesFirst()),
		Aliases:       aliases(forMessages),
		HasSafeguards: len(forMessages) > 0 && forMessages[0].hasSafeguards(),
	}
}

// conversing lists the models that answer in text.
func conversing(offers []relay.Offer) []model {
	var models []model
	for _, offer := range offers {
		if m := modelOf(offer); offer.CanChat() && !m.isSpecialised() {
			models = append(models, m)
		}
	}
	return models
}

// preferNative keeps the models that need no translation from an API, or all if there is none.
func preferNative(models []model, kind channel.Kind, api string) []model {
	speaksIt := func(candidate channel.Candidate) bool { return candidate.Kind == kind && candidate.Speaks(api) }
	isTranslated := func(m model) bool { return !slices.ContainsFunc(m.offer.Candidates, speaksIt) }
	if native := slices.DeleteFunc(slices.Clone(models), isTranslated); len(native) > 0 {
		return native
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
