// Package known lists the dialects. The routes, the kinds of channel and the pages' choices all follow from the list.
package known

import (
	"slices"

	"github.com/stile-console/stile/internal/dialect"
	"github.com/stile-console/stile/internal/dialect/chat"
	"github.com/stile-console/stile/internal/dialect/embeddings"
	"github.com/stile-console/stile/internal/dialect/gemini"
	"github.com/stile-console/stile/internal/dialect/images"
	"github.com/stile-console/stile/internal/dialect/messages"
	"github.com/stile-console/stile/internal/dialect/moderations"
	"github.com/stile-console/stile/internal/dialect/rerank"
	"github.com/stile-console/stile/internal/dialect/responses"
	"github.com/stile-console/stile/internal/dialect/speech"
	"github.com/stile-console/stile/internal/dialect/transcriptions"
)

// Dialects lists every API that Stile serves. A vendor's main dialect comes before its others.
var Dialects = []dialect.Dialect{
	chat.Dialect{},
	responses.Dialect{},
	embeddings.Dialect{},
	images.Dialect{},
	speech.Dialect{},
	transcriptions.Dialect{},
	moderations.Dialect{},
	rerank.Dialect{},
	messages.Dialect{},
	gemini.Dialect{},
}

// Conversational lists the dialects between which calls are translated.
func Conversational() []dialect.Conversational {
	var all []dialect.Conversational
	for _, d := range Dialects {
		if conversational, converses := d.(dialect.Conversational); converses {
			all = append(all, conversational)
		}
	}
	return all
}

// Converses reports, by its name, a model that may answer in text: no dialect of another sort has it to itself.
func Converses(model string) bool {
	return !slices.ContainsFunc(Dialects, func(d dialect.Dialect) bool {
		_, converses := d.(dialect.Conversational)
		_, shares := d.(dialect.ModelSharer)
		return !converses && !shares && d.IsMadeFor(model)
	})
}

// Vendors lists the dialects' vendors, each once.
func Vendors() []dialect.Vendor {
	var vendors []dialect.Vendor
	for _, d := range Dialects {
		if !slices.Contains(vendors, d.Vendor()) {
			vendors = append(vendors, d.Vendor())
		}
	}
	return vendors
}

// Kinds lists the kinds of channel.
func Kinds() []dialect.Kind {
	var kinds []dialect.Kind
	for _, vendor := range Vendors() {
		kinds = append(kinds, vendor.Info().Kind)
	}
	return kinds
}

// Vendor gives the vendor of a kind.
func Vendor(kind dialect.Kind) dialect.Vendor { return MainDialect(kind).Vendor() }

// MainDialect gives the first dialect of a kind. For a kind that is not listed it gives the first of all.
func MainDialect(kind dialect.Kind) dialect.Dialect {
	for _, d := range Dialects {
		if d.Vendor().Info().Kind == kind {
			return d
		}
	}
	return Dialects[0]
}

// DialectFor tells by a model's name how to call it, where Stile makes the call itself.
// Of two dialects that claim a model, the later is the more special, and wins.
func DialectFor(kind dialect.Kind, model string) dialect.Dialect {
	for _, d := range slices.Backward(Dialects) {
		if d.Vendor().Info().Kind == kind && d.IsMadeFor(model) {
			return d
		}
	}
	return MainDialect(kind)
}

// Roots lists the prefixes of the vendors' routes, each once.
func Roots() []string {
	var roots []string
	for _, vendor := range Vendors() {
		if root := vendor.Info().Root; !slices.Contains(roots, root) {
			roots = append(roots, root)
		}
	}
	return roots
}
