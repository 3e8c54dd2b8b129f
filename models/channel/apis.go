package channel

import (
	"slices"

	"github.com/stile-console/stile/internal/check"
	"github.com/stile-console/stile/internal/fault"
)

// The APIs of which an OpenAI channel may lack one.
const (
	ChatAPI      = "chat"
	ResponsesAPI = "responses"
)

// OptionalAPIs lists them in the order in which they are stored.
func OptionalAPIs() []string { return []string{ChatAPI, ResponsesAPI} }

// Speaks is false only for the one of OptionalAPIs that an OpenAI channel lacks. It does not look at the kind.
func (c Channel) Speaks(api string) bool {
	isOptional := api == ChatAPI || api == ResponsesAPI
	return !isOptional || len(c.APIs) == 0 || slices.Contains(c.APIs, api)
}

func applyAPIs(given *[]string, channel *Channel) error {
	if given != nil {
		apis, err := cleanAPIs(*given, channel.Kind)
		if err != nil {
			return err
		}
		channel.APIs = apis
	}
	switch {
	case channel.Kind != OpenAI:
		channel.APIs = []string{}
	case len(channel.APIs) == 0:
		channel.APIs = OptionalAPIs()
	}
	return nil
}

// cleanAPIs lets another kind list both, so that a channel that was read can be sent back with a new kind.
func cleanAPIs(typed []string, kind Kind) ([]string, error) {
	typed = slices.Clone(typed)
	for i := range typed {
		if err := check.OneOf("apis", &typed[i], OptionalAPIs()...); err != nil {
			return nil, err
		}
	}
	apis := slices.DeleteFunc(OptionalAPIs(), func(api string) bool { return !slices.Contains(typed, api) })
	switch {
	case kind == OpenAI && len(apis) == 0:
		return nil, fault.Invalid("apis", "Choose at least one. Most compatible servers have Chat Completions.")
	case kind != OpenAI && len(apis) == 1:
		return nil, fault.Invalid("apis", "Only an OpenAI channel has this choice.")
	default:
		return apis, nil
	}
}
