package translation

import (
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/stile-console/stile/e2e/provider"
)

func isTranslated(from, to provider.API) bool { return from != to }

func isWithoutGemini(from, to provider.API) bool {
	return from != provider.Gemini && to != provider.Gemini
}

func isWithoutResponses(from, to provider.API) bool {
	return from != provider.Responses && to != provider.Responses
}

// hasSystemRole leaves out Claude's own clients, since neither of these Claude models takes the role.
func hasSystemRole(from, to provider.API) bool {
	return from != provider.Gemini && (from != provider.Messages || to != provider.Messages)
}

func takesImageURLs(from, _ provider.API) bool { return from != provider.Gemini }

func marksErrors(from, _ provider.API) bool {
	return from == provider.Messages || from == provider.Gemini
}

func hasBudgets(from, to provider.API) bool { return marksErrors(from, to) && from != to }

func requireCacheMarks(t *testing.T, o outcome) {
	isAdded := o.to.api == provider.Messages && o.from != provider.Messages
	require.Equal(t, isAdded, o.request.CacheMarks > 0, "Claude caches nothing unless asked")
}

func requireLimit(asked int64) func(*testing.T, outcome) {
	return func(t *testing.T, o outcome) {
		// A limit above the model's may be lowered, or left to the model. The fake refuses one that is too large.
		if most := provider.ModelNamed(o.to.model).MaxOutput; asked > most {
			require.True(t, o.request.Limit == 0 || o.request.Limit >= most*9/10, "the limit is %d", o.request.Limit)
			return
		}
		require.Equal(t, asked, o.request.Limit)
	}
}

func requireTemperature(asked float64) func(*testing.T, outcome) {
	return func(t *testing.T, o outcome) {
		switch {
		case !provider.ModelNamed(o.to.model).RefusesSampling:
			require.Equal(t, &asked, o.request.Temperature)
		case o.from != o.to.api:
			require.Contains(t, o.event.Get("translation.left_out").Raw, "temperature")
		}
	}
}

// requireEffort wants reasoning on wherever the model has it, and at this level if one is given.
func requireEffort(level string) func(*testing.T, outcome) {
	return func(t *testing.T, o outcome) {
		model := provider.ModelNamed(o.to.model)
		switch {
		case o.to.model == "gpt-4o":
			require.Regexp(t, "effort|reasoning|thinking", o.event.Get("translation.left_out").Raw)
		case o.to.target == chatGPT5:
			require.NotEmpty(t, o.request.Effort)
		default:
			require.True(t, o.request.Reasons(), o.request.Body.Raw)
		}
		if level != "" && len(model.Efforts) > 0 {
			require.Equal(t, level, o.request.Effort)
		}
	}
}
