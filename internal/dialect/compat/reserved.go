package compat

import (
	"slices"
	"strings"
)

var (
	// steeringFields decide which channel serves a call, or how its usage is read.
	steeringFields = []string{"model", "stream", "stream_options", "previous_response_id"}
	// unmeteredFields would buy what the call's price and hold do not cover, or open what the upstream account stores.
	unmeteredFields = []string{"n", "models", "fallbacks", "background", "conversation"}
)

// MayDrop reports whether a channel may drop a top-level field of requests, or anything within it.
func MayDrop(field string) bool { return !containsFold(steeringFields, field) }

// MaySet reports whether a channel may set a top-level field of requests, or anything within it.
func MaySet(field string) bool { return MayDrop(field) && !containsFold(unmeteredFields, field) }

func containsFold(fields []string, field string) bool {
	return slices.ContainsFunc(fields, func(listed string) bool { return strings.EqualFold(listed, field) })
}
