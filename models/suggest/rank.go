package suggest

import (
	"cmp"
	"slices"

	"github.com/stile-console/stile/internal/money"
	"github.com/stile-console/stile/models/channel"
	"github.com/stile-console/stile/models/relay"
)

// model is one that could be suggested.
type model struct {
	name
	id string
	// outputRate hints at the model's size.
	outputRate money.Micros
	offer      relay.Offer
}

func modelOf(offer relay.Offer) model {
	return model{name: readName(offer.Model), id: offer.Model, outputRate: offer.Rates.Output, offer: offer}
}

func (m model) hasSafeguards() bool { return m.isClaude() && m.offer.Speaks(channel.Anthropic) }

// prefer puts first the one of which something is true.
func prefer(a, b bool) int {
	switch {
	case a == b:
		return 0
	case a:
		return -1
	default:
		return 1
	}
}

func byNewest(a, b model) int { return cmp.Or(b.major-a.major, b.minor-a.minor) }

// byPlainestName settles a tie. The shorter name is the one without a date or a suffix.
func byPlainestName(a, b model) int { return cmp.Or(len(a.id)-len(b.id), cmp.Compare(b.id, a.id)) }

// amongClaudes takes the newest Sonnet or Opus, and of one version the Sonnet, which costs less.
func amongClaudes(a, b model) int {
	return cmp.Or(
		prefer(!a.isSmall(), !b.isSmall()),
		prefer(!a.isPremium(), !b.isPremium()),
		byNewest(a, b),
		prefer(a.has("sonnet"), b.has("sonnet")),
		byPlainestName(a, b),
	)
}

// amongGPTs puts the generation before the size, since a small model beats a full one of the generation before.
func amongGPTs(a, b model) int {
	return cmp.Or(
		prefer(!a.isPremium(), !b.isPremium()),
		b.major-a.major,
		prefer(!a.isSmall(), !b.isSmall()),
		b.minor-a.minor,
		prefer(a.has("codex"), b.has("codex")),
		cmp.Compare(b.outputRate, a.outputRate),
		byPlainestName(a, b),
	)
}

// amongOthers goes by price before version, since different makers' versions say nothing about each other.
func amongOthers(a, b model) int {
	return cmp.Or(
		prefer(!a.isPremium(), !b.isPremium()),
		prefer(!a.isSmall(), !b.isSmall()),
		cmp.Compare(b.outputRate, a.outputRate),
		byNewest(a, b),
		byPlainestName(a, b),
	)
}

// families holds models by maker, each list with the best main model first.
type families struct{ claudes, gpts, others []model }

func rank(models []model) families {
	var ranked families
	for _, m := range models {
		switch {
		case m.isClaude():
			ranked.claudes = append(ranked.claudes, m)
		case m.isGPT():
			ranked.gpts = append(ranked.gpts, m)
		default:
			ranked.others = append(ranked.others, m)
		}
	}
	slices.SortFunc(ranked.claudes, amongClaudes)
	slices.SortFunc(ranked.gpts, amongGPTs)
	slices.SortFunc(ranked.others, amongOthers)
	return ranked
}

func (f families) claudesFirst() []model { return slices.Concat(f.claudes, f.gpts, f.others) }

func (f families) gptsFirst() []model { return slices.Concat(f.gpts, f.claudes, f.others) }
