package chat

import (
	"slices"

	"github.com/stile-console/stile/internal/dialect/compat"
)

// markForCache is for Claude behind a gateway, which takes marks on parts.
// Text becomes a part whether or not it has one, so that it keeps its bytes once the marks have moved on.
func markForCache(messages []message) {
	marked := 0
	endsTurn := true
	for i, one := range slices.Backward(messages) {
		if one.Role == "assistant" {
			endsTurn = true
			continue
		}
		said, isParts := one.Content.(parts)
		if text, _ := one.Content.(plainText); text != "" {
			said, isParts = parts{{Type: "text", Text: string(text)}}, true
			messages[i].Content = said
		}
		if isParts && (one.Role == "system" || (endsTurn && marked < compat.MarkedTurns)) {
			said[len(said)-1].Cache = compat.Ephemeral
			marked++
			endsTurn = false
		}
	}
}
