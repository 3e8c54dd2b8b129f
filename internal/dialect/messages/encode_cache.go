package messages

import (
	"slices"

	"github.com/stile-console/stile/internal/dialect"
	"github.com/stile-console/stile/internal/dialect/compat"
)

// markForCache asks for what the other APIs do by themselves: Claude caches nothing that has no mark.
func (r *request) markForCache() {
	switch {
	case len(r.System) > 0:
		r.System[len(r.System)-1].Cache = compat.Ephemeral
	case len(r.Tools) > 0:
		r.Tools[len(r.Tools)-1].Cache = compat.Ephemeral
	}
	marked := 0
	for _, turn := range slices.Backward(r.Messages) {
		if turn.Role == dialect.User && marked < compat.MarkedTurns {
			turn.Content[len(turn.Content)-1].Cache = compat.Ephemeral
			marked++
		}
	}
}
