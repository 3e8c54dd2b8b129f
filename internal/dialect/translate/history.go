package translate

import (
	"strings"

	"github.com/stile-console/stile/internal/dialect"
	"github.com/stile-console/stile/internal/fault"
)

// history puts a conversation in the order that the strictest API wants: the speakers take turns,
// and the results of a turn's calls open the next one, in the order of the calls.
type history struct {
	*Translation
	prompt   *dialect.Prompt
	messages []dialect.Message
	// The open round is what the assistant said, the results of its calls, and what the user said after them.
	said, results, after []dialect.Part
	// waiting gives, by the caller's id, the places in results that have no result yet.
	waiting    map[string][]int
	unanswered int
}

func isBlank(text string) bool { return strings.TrimSpace(text) == "" }

func (t *Translation) fitHistory(prompt *dialect.Prompt) error {
	h := &history{Translation: t, prompt: prompt, waiting: map[string][]int{}}
	for _, message := range prompt.Messages {
		for _, part := range message.Parts {
			if err := h.add(message.Speaker, part); err != nil {
				return err
			}
		}
	}
	for _, result := range h.results {
		if result.Result.Parts == nil {
			return fault.Invalid(result.Field, "This call of a tool has no result.")
		}
	}
	h.endRound()
	if len(h.messages) == 0 && len(prompt.System) > 0 {
		// Not every API answers instructions alone.
		h.messages = []dialect.Message{{Speaker: dialect.User, Parts: textParts(prompt.System)}}
		prompt.System = nil
	}
	endedWithUser := !prompt.EndsWithAssistant()
	prompt.Messages = h.messages
	// A last message that was blank must not turn the answer before it into one to continue.
	if (prompt.Prefills || endedWithUser) && prompt.EndsWithAssistant() {
		return prompt.RefuseEnding()
	}
	return nil
}

func textParts(texts []string) []dialect.Part {
	parts := make([]dialect.Part, len(texts))
	for i, text := range texts {
		parts[i] = dialect.Text(text)
	}
	return parts
}

func (h *history) add(speaker dialect.Speaker, part dialect.Part) error {
	isText := part.Kind == dialect.TextPart || part.Kind == dialect.InstructionPart
	isAssistantsOwn := part.Kind == dialect.CallPart || part.Kind == dialect.ThoughtPart
	switch {
	case isText && isBlank(part.Text):
	case part.Kind == dialect.ResultPart:
		return h.addResult(part)
	case isAssistantsOwn && speaker == dialect.User, part.Kind == dialect.MediaPart && speaker == dialect.Assistant:
		return dialect.Uncarried(part.Field)
	case speaker == dialect.User:
		h.after = append(h.after, part)
	case part.Kind == dialect.ThoughtPart && !h.target.Made(*part.Seal):
		if part.Seal.Form != "" {
			h.prompt.LeftOut.Add(part.Field)
		}
	default:
		h.addSaid(part)
	}
	return nil
}

func (h *history) addSaid(part dialect.Part) {
	if h.unanswered == 0 && len(h.results)+len(h.after) > 0 {
		h.endRound()
	}
	if part.Kind == dialect.CallPart {
		part.Call = h.fitCall(part)
	}
	h.said = append(h.said, part)
}

// fitCall keeps a place for the call's result.
func (h *history) fitCall(part dialect.Part) *dialect.Call {
	given := part.Call
	call := dialect.Call{ID: h.ids.forUpstream(given.ID), Tool: h.names.flatten(given.Tool), Arguments: given.Arguments}
	switch {
	case given.Tool.Kind == dialect.Freeform:
		call.Arguments = wrapFreeform(given.Arguments)
	case isBlank(given.Arguments):
		call.Arguments = "{}"
	}
	h.waiting[given.ID] = append(h.waiting[given.ID], len(h.results))
	h.unanswered++
	place := &dialect.Result{CallID: call.ID, Name: call.Tool.Name}
	h.results = append(h.results, dialect.Part{Kind: dialect.ResultPart, Result: place, Field: part.Field})
	return &call
}

func (h *history) addResult(part dialect.Part) error {
	given := part.Result
	places := h.waiting[given.CallID]
	if len(places) == 0 {
		return fault.Invalid(part.Field, "This result has no call before it, or its call has a result already.")
	}
	h.waiting[given.CallID] = places[1:]
	h.unanswered--
	result := h.results[places[0]].Result
	result.IsError = given.IsError
	result.Parts = make([]dialect.Part, 0, len(given.Parts))
	for _, inner := range given.Parts {
		if inner.Kind == dialect.MediaPart || !isBlank(inner.Text) {
			result.Parts = append(result.Parts, inner)
		}
	}
	return nil
}

func (h *history) endRound() {
	said := h.said
	if !hasContent(said) {
		// Reasoning that led to nothing cannot be sent by itself.
		said = nil
	}
	h.addTurn(dialect.Assistant, said)
	h.addTurn(dialect.User, append(h.results, h.after...))
	h.said, h.results, h.after = nil, nil, nil
}

func hasContent(parts []dialect.Part) bool {
	for _, part := range parts {
		if part.Kind != dialect.ThoughtPart {
			return true
		}
	}
	return false
}

func (h *history) addTurn(speaker dialect.Speaker, parts []dialect.Part) {
	last := len(h.messages) - 1
	switch {
	case len(parts) == 0:
	case last >= 0 && h.messages[last].Speaker == speaker:
		h.messages[last].Parts = append(h.messages[last].Parts, parts...)
	default:
		h.messages = append(h.messages, dialect.Message{Speaker: speaker, Parts: parts})
	}
}
