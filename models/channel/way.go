package channel

import (
	"slices"

	"github.com/stile-console/stile/internal/catalogue"
	"github.com/stile-console/stile/internal/dialect"
	"github.com/stile-console/stile/internal/dialect/known"
)

// Takes reports whether a dialect's calls can pass through the channel.
func (c Channel) Takes(d dialect.Dialect) bool {
	return d.Vendor().Info().Kind == c.Kind && c.Speaks(d.API().Name)
}

// DialectFor tells how to call a model here, where Stile makes the call itself.
func (c Channel) DialectFor(model string) dialect.Dialect {
	likely := known.DialectFor(c.Kind, c.UpstreamModel(model))
	if c.Takes(likely) {
		return likely
	}
	return c.conversational(model)[0]
}

// conversational lists the APIs in which the channel can converse with a model, the best first.
func (c Channel) conversational(model string) []dialect.Conversational {
	best := catalogue.TraitsOf(c.UpstreamModel(model)).API
	var spoken []dialect.Conversational
	for _, d := range known.Conversational() {
		switch {
		case !c.Takes(d):
		case d.API().Name == best:
			spoken = slices.Insert(spoken, 0, d)
		default:
			spoken = append(spoken, d)
		}
	}
	return spoken
}

type waysKey struct {
	client dialect.Dialect
	model  string
}

// Ways lists, best first, how a client's calls can reach a model: a candidate for each channel and each API of it.
// Within a group of a route, those that pass through come before those that translate. Callers must not change it.
func (c *Catalog) Ways(client dialect.Dialect, model string) []Candidate {
	if len(c.candidates[model]) == 0 {
		return nil
	}
	key := waysKey{client: client, model: model}
	found, cached := c.ways.Load(key)
	if !cached {
		found, _ = c.ways.LoadOrStore(key, c.findWays(client, model))
	}
	return c.withoutEchoIfOff(found.([]Candidate))
}

func (c *Catalog) findWays(client dialect.Dialect, model string) []Candidate {
	_, translates := client.(dialect.Conversational)
	var ways []Candidate
	for _, candidate := range c.candidates[model] {
		if candidate.Takes(client) {
			ways = append(ways, candidate)
			candidate.isSecond = true
		}
		if !translates || !known.Converses(candidate.UpstreamModel(model)) {
			continue
		}
		for _, d := range candidate.conversational(model) {
			if d != client {
				candidate.Via = d
				ways = append(ways, candidate)
			}
		}
	}
	slices.SortStableFunc(ways, byRank)
	return ways
}

// IsTranslated reports a candidate that is called in another API than the caller's.
func (c Candidate) IsTranslated() bool { return c.Via != nil }
