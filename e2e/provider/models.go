package provider

// Model is what a model accepts. The zero value accepts all that its API does.
type Model struct {
	MaxOutput int64
	// Efforts are the levels that it takes. Nil is any, and an empty list none.
	Efforts []string
	// MinBudget and MaxBudget bound a Gemini model's thinking.
	MinBudget, MaxBudget int64

	RefusesSampling  bool
	RefusesMaxTokens bool
	RefusesBudget    bool
	RefusesAdaptive  bool
	RefusesPrefill   bool
	// RefusesSystemRole is about Messages, and RefusesDeveloperRole about Chat.
	RefusesSystemRole    bool
	RefusesDeveloperRole bool
	// RefusesSchema is a model that takes json_object, but no json_schema.
	RefusesSchema bool
	// RefusesResultParts is Gemini before 3, where an image goes beside a functionResponse.
	RefusesResultParts bool

	// HasReasoningContent is DeepSeek, which always reasons and wants it back with every call.
	HasReasoningContent bool
	// SignsCalls is Gemini 3, which gives its calls ids and wants their signatures back.
	SignsCalls bool
}

var models = map[string]Model{
	"gpt-4o": {MaxOutput: 16_384, Efforts: []string{}},
	"gpt-5": {
		MaxOutput: 128_000, Efforts: []string{"minimal", "low", "medium", "high"},
		RefusesSampling: true, RefusesMaxTokens: true,
	},
	"deepseek-reasoner": {
		MaxOutput: 65_536, RefusesDeveloperRole: true, RefusesSchema: true, HasReasoningContent: true,
	},
	"claude-sonnet-4-5": {MaxOutput: 64_000, Efforts: []string{}, RefusesAdaptive: true, RefusesSystemRole: true},
	"claude-opus-4-7": {
		MaxOutput: 128_000, Efforts: []string{"low", "medium", "high", "xhigh", "max"},
		RefusesSampling: true, RefusesBudget: true, RefusesPrefill: true, RefusesSystemRole: true,
	},
	"gemini-2.5-flash": {MaxOutput: 65_536, Efforts: []string{}, MaxBudget: 24_576, RefusesResultParts: true},
	"gemini-3-pro-preview": {
		MaxOutput: 65_536, Efforts: []string{"low", "high"}, MinBudget: 128, MaxBudget: 32_768, SignsCalls: true,
	},
}

// ModelNamed gives the rules of a model. One that is not known has none.
func ModelNamed(name string) Model { return models[name] }

// TakesEffort says whether the model has levels of reasoning.
func (m Model) TakesEffort() bool { return m.Efforts == nil || len(m.Efforts) > 0 }
