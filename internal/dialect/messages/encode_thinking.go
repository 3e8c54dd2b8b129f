package messages

import (
	"github.com/stile-console/stile/internal/catalogue"
	"github.com/stile-console/stile/internal/dialect"
)

const minBudget = 1024

func (r *request) setThinking(prompt *dialect.Prompt, traits catalogue.Traits) {
	wanted := prompt.Thinking.Value
	switch {
	case !prompt.Thinking.IsSet():
	case traits.Thinking == catalogue.ByEffort:
		r.setEffort(prompt.EffortFor(traits), wanted.Shown)
	case wanted.Effort == catalogue.None:
	case traits.Thinking == catalogue.NoThinking, r.MaxTokens <= minBudget,
		prompt.ToolChoice.Value.Mode == dialect.MustCall:
		prompt.LeftOut.Add(prompt.Thinking.Field)
	default:
		// The budget counts towards the limit, and the answer needs some of that.
		budget := max(min(wanted.Tokens(), traits.MaxBudget, r.MaxTokens-r.MaxTokens/8), minBudget)
		if budget < wanted.Tokens() {
			prompt.LeftOut.Add(prompt.Thinking.Field)
		}
		r.Thinking = &thinking{Type: "enabled", Budget: budget}
	}
}

func (r *request) setEffort(effort catalogue.Effort, shown bool) {
	if effort == catalogue.None {
		r.Thinking = &thinking{Type: "disabled"}
		return
	}
	r.Thinking = &thinking{Type: "adaptive"}
	r.Output.Effort = effort
	if shown {
		r.Thinking.Display = "summarized"
	}
}

// setSampling keeps to Claude's rules: none while it thinks, no temperature above 1, and not with top_p.
func (r *request) setSampling(prompt *dialect.Prompt) {
	if r.Thinking != nil && r.Thinking.Type != "disabled" {
		prompt.LeaveOutSampling()
	}
	if prompt.Temperature.IsSet() {
		dialect.LeaveOut(prompt, &prompt.TopP)
	}
	if prompt.Temperature.Value > 1 {
		prompt.Temperature.Value = 1
		prompt.LeftOut.Add(prompt.Temperature.Field)
	}
	r.Temperature = prompt.Temperature.Pointer()
	r.TopP = prompt.TopP.Pointer()
	r.TopK = prompt.TopK.Pointer()
}
