package gemini

import (
	"slices"

	"github.com/stile-console/stile/internal/dialect/jsonbody"
)

var (
	// steeringPaths name the model.
	steeringPaths = []string{"model", wrapperField, wrapperField + ".model"}
	// unmeteredPaths would buy what the call's price and hold do not cover, or open what the upstream account stores.
	unmeteredPaths = []string{
		"cachedContent", "generationConfig.candidateCount",
		"generationConfig.routingConfig", "generationConfig.modelSelectionConfig", "generationConfig.modelConfig",
	}
)

func (Vendor) MayDrop(path string) bool { return !isListed(steeringPaths, path) }

func (v Vendor) ReservedIn(path string, value []byte) (reserved string, found bool) {
	for end, letter := range path + "." {
		if letter == '.' && (!v.MayDrop(path[:end]) || isListed(unmeteredPaths, path[:end])) {
			return path[:end], true
		}
	}
	for name := range jsonbody.View(value).ForEach {
		if inner := path + "." + name.Str; isListed(unmeteredPaths, inner) {
			return inner, true
		}
	}
	return "", false
}

func isListed(paths []string, path string) bool {
	return slices.ContainsFunc(paths, func(listed string) bool { return jsonbody.Fold(listed) == jsonbody.Fold(path) })
}
