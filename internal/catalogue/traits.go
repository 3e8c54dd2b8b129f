// Package catalogue is dated data about well-known models.
package catalogue

import (
	"bytes"
	_ "embed"
	"slices"
	"strings"
	"sync"

	"go.yaml.in/yaml/v3"

	"github.com/stile-console/stile/internal/wildcard"
)

// Thinking is how a model is told to think, where its API has more than one way.
type Thinking string

// The kinds of thinking.
const (
	NoThinking Thinking = "none"
	ByBudget   Thinking = "budget"
	ByEffort   Thinking = "effort"
)

// Traits is what a model accepts. A translated request is fitted to it.
type Traits struct {
	Models      []string `yaml:"models"`
	OutputLimit int64    `yaml:"output_limit"`
	// API is the one to try first on a channel that speaks several.
	API string `yaml:"api"`

	Thinking Thinking `yaml:"thinking"`
	// Efforts are in rising order.
	Efforts   []Effort `yaml:"efforts"`
	MinBudget int64    `yaml:"min_budget"`
	MaxBudget int64    `yaml:"max_budget"`

	// NeedsMarks caches a prompt only where it is marked.
	NeedsMarks bool `yaml:"needs_marks"`
	// FixedSampling refuses temperature, top_p and top_k.
	FixedSampling bool `yaml:"fixed_sampling"`
	// NoPrefill refuses a conversation that ends with the assistant.
	NoPrefill bool `yaml:"no_prefill"`
	// NoSchemas cannot be held to a JSON schema.
	NoSchemas bool `yaml:"no_schemas"`
	// NewChatFields takes max_completion_tokens, prompt_cache_key and a system message anywhere.
	NewChatFields bool `yaml:"new_chat_fields"`
	// NeedsReasoning refuses an earlier call that comes without reasoning_content.
	NeedsReasoning bool `yaml:"needs_reasoning"`
	// SignsCalls refuses an earlier call without a signature. It also takes call ids, and media within a result.
	SignsCalls bool `yaml:"signs_calls"`
	// ShortIDs takes call ids of nine letters and digits only.
	ShortIDs bool `yaml:"short_ids"`
	// AnswersResults refuses a user's message right after a tool's.
	AnswersResults bool `yaml:"answers_results"`
	// OneSearchACall is billed for a call that searches, however many queries it makes.
	OneSearchACall bool `yaml:"one_search_a_call"`
}

//go:embed traits.yaml
var traitsFile []byte

var allTraits = sync.OnceValue(func() []Traits {
	var all []Traits
	decoder := yaml.NewDecoder(bytes.NewReader(traitsFile))
	decoder.KnownFields(true)
	if err := decoder.Decode(&all); err != nil {
		panic(err) // The file is part of the source, and a test reads it.
	}
	return all
})

// TraitsOf gives the first entry that matches an upstream's name for a model, in any case and after any "vendor/".
// The last entry matches all.
func TraitsOf(model string) Traits {
	name := strings.ToLower(model[strings.LastIndex(model, "/")+1:])
	// Vertex has a model's date after an at sign.
	name = strings.ReplaceAll(name, "@", "-")
	matches := func(pattern string) bool { return wildcard.Match(pattern, name) }
	all := allTraits()
	return all[slices.IndexFunc(all, func(entry Traits) bool { return slices.ContainsFunc(entry.Models, matches) })]
}
