package suggest

import (
	"cmp"
	"slices"
)

// Aliases are the models that stand for Claude Code's short names.
type Aliases struct {
	Haiku, Sonnet, Opus, Fable string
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
