package channel

import (
	"maps"
	"slices"

	"github.com/stile-console/stile/internal/dialect"
	"github.com/stile-console/stile/internal/dialect/known"
	"github.com/stile-console/stile/internal/fault"
)

func checkModelsFitPath(channel *Channel) error {
	vendor, inPath := known.Vendor(channel.Kind).(dialect.ModelInPath)
	if !inPath {
		return nil
	}
	for _, model := range channel.Models {
		name := channel.UpstreamModel(model)
		if vendor.FitsPath(name) {
			continue
		}
		field := "models"
		if name != model {
			field = "model_map"
		}
		return fault.Invalid(field, "%q cannot name a model of this kind, since it would lead to another path.", name)
	}
	return nil
}

func checkVendorFields(channel *Channel) error {
	guard, guards := known.Vendor(channel.Kind).(dialect.FieldGuard)
	if !guards {
		return nil
	}
	for _, path := range slices.Sorted(maps.Keys(channel.BodySet)) {
		if reserved, found := guard.ReservedIn(path, channel.BodySet[path]); found {
			return errReserved("body_set", reserved)
		}
	}
	for _, path := range channel.BodyDrop {
		if !guard.MayDrop(path) {
			return errReserved("body_drop", path)
		}
	}
	return nil
}
