package gemini

import (
	"cmp"
	"slices"

	"github.com/stile-console/stile/internal/dialect"
	"github.com/stile-console/stile/internal/dialect/compat"
	"github.com/stile-console/stile/internal/fault"
)

// routingFields let Vertex answer with another model than the one that was called.
var routingFields = []string{"routingConfig", "modelSelectionConfig", "modelConfig"}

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

// readServiceTier reads Google's own field, which in snake case is also OpenAI's.
func (r *reading) readServiceTier() {
	named := dialect.Named{Field: r.body.written("serviceTier"), Value: r.body.value("serviceTier").String()}
	asked := dialect.Service{Named: named}
	if asked.Value != "" && asked.Name() != dialect.Standard && !slices.Contains(r.Services, asked) {
		r.Services = append(r.Services, asked)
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
	r.Expected = compat.ExpectedOutput(config.raw("responseModalities"), r.Estimate.Output)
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
