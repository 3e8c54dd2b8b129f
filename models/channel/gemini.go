package channel

import (
	"maps"
	"slices"

	"github.com/stile-console/stile/internal/dialect/gemini"
	"github.com/stile-console/stile/internal/fault"
)

// checkGemini has the rules of the one kind that takes the model in the path, and fields in two spellings.
func checkGemini(channel *Channel) error {
	if channel.Kind != Gemini {
		return nil
	}
	for _, model := range channel.Models {
		name := channel.UpstreamModel(model)
		if gemini.FitsPath(name) {
			continue
		}
		field := "models"
		if name != model {
			field = "model_map"
		}
		return fault.Invalid(field, "%q cannot name a Gemini model, since it would lead to another path.", name)
	}
	for _, path := range slices.Sorted(maps.Keys(channel.BodySet)) {
		if reserved, found := gemini.ReservedIn(path, channel.BodySet[path]); found {
			return errReserved("body_set", reserved)
		}
	}
	for _, path := range channel.BodyDrop {
		if !gemini.MayDrop(path) {
			return errReserved("body_drop", path)
		}
	}
	return nil
}
