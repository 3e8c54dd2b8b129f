package gemini

import (
	"cmp"
	"slices"
	"strings"

	"github.com/stile-console/stile/internal/dialect"
	"github.com/stile-console/stile/internal/fault"
)

var (
	// plainTiers cost no more than the model's price.
	plainTiers = []string{"", "unspecified", "standard", "flex"}
	// routingFields let Vertex answer with another model than the one that was called.
	routingFields = []string{"routingConfig", "modelSelectionConfig", "modelConfig"}
)

// checkNames refuses a model other than the path's, and what the upstream's account stores.
func (r *reading) checkNames(object guarded) {
	if named := object.value("model").String(); named != "" && named != r.Model && named != modelPrefix+r.Model {
		r.fail(fault.Invalid(object.field("model"), "This is not the model that the path names. Leave it out."))
	}
	if object.value("cachedContent").String() != "" {
		r.fail(fault.Invalid(object.field("cachedContent"),
			"Cached content belongs to the upstream's account, so it cannot be used here. Send the content itself."))
	}
}

// readServiceTier goes by Google's names for the tiers, in place of any verdict by OpenAI's.
func (r *reading) readServiceTier() {
	field := r.body.written("serviceTier")
	r.Surcharges = slices.DeleteFunc(r.Surcharges, func(named dialect.Named) bool { return named.Field == field })
	tier := r.body.value("serviceTier").String()
	if !slices.Contains(plainTiers, strings.TrimPrefix(strings.ToLower(tier), "service_tier_")) {
		r.Surcharges = append(r.Surcharges, dialect.Named{Field: field, Value: tier})
	}
}

func (r *reading) readOutputLimit() {
	r.Estimate.Output = dialect.DefaultOutputLimit
	config, given := r.body.inner("generationConfig")
	if !given {
		return
	}
	candidates := max(config.count("candidateCount"), 1)
	r.Estimate.Output = cmp.Or(config.count("maxOutputTokens"), dialect.DefaultOutputLimit) * candidates
	if r.Streams && candidates > 1 {
		// The API marks no last event, so the first finishReason has to end a stream.
		r.fail(fault.Invalid(config.field("candidateCount"), "A stream can have only one candidate."))
	}
	for _, name := range routingFields {
		if config.raw(name) != nil {
			r.fail(fault.Invalid(config.field(name), "This could choose another model than the path's. Leave it out."))
		}
	}
}
