package dialect

import (
	"encoding/json"
	"strings"

	"github.com/stile-console/stile/internal/catalogue"
)

// Prompt is a request in no API's shape. Every dialect reads its clients' into it, and writes its upstreams' from it.
type Prompt struct {
	Stream bool
	// WantsUsage matters only in an API whose streams have usage on request.
	WantsUsage bool
	// Session is the same for the calls of one conversation, and may be empty.
	Session string
	// Resumable asks the upstream to cache the prompt, and to seal its reasoning for the next turn.
	Resumable bool

	System   []string
	Messages []Message
	// HistoryField is where the caller gave the messages.
	HistoryField string
	// Prefills says that the answer must continue the last message, if that is the assistant's.
	Prefills bool

	Tools          []Tool
	ToolChoice     Setting[ToolChoice]
	OneCallAtATime Setting[bool]

	OutputLimit Setting[int64]
	// DefaultLimit is for an API that requires a limit, where the caller names none. Zero leaves it to the dialect.
	DefaultLimit      int64
	Stop              Setting[[]string]
	Temperature, TopP Setting[float64]
	TopK              Setting[int64]
	Format            Setting[Format]
	Thinking          Setting[Thinking]

	LeftOut LeftOut
	// Unpacked is the bytes of text that came as files, which the request's estimate took for attachments.
	Unpacked int
}

// Setting is a value, and the field in which the caller gave it. Without a field it is not set.
type Setting[T any] struct {
	Value T
	Field string
}

// IsSet reports a value that the caller gave.
func (s Setting[T]) IsSet() bool { return s.Field != "" }

// Pointer gives nil for a value that is not set.
func (s Setting[T]) Pointer() *T {
	if !s.IsSet() {
		return nil
	}
	return &s.Value
}

// ToolKind says what a tool's calls hold.
type ToolKind int

// The kinds of tool. An upstream sees each as a function.
const (
	// Function takes a JSON object.
	Function ToolKind = iota
	// Freeform takes any text.
	Freeform
	// Search finds more tools, which its result declares.
	Search
)

// ToolName identifies a tool.
type ToolName struct {
	Namespace, Name string
	Kind            ToolKind
}

// DefaultNamespace is where OpenAI puts a tool that names none.
const DefaultNamespace = "functions"

// Flat gives the name with its namespace, for an API that has none.
func (n ToolName) Flat() string {
	if n.Namespace == "" || n.Namespace == DefaultNamespace {
		return n.Name
	}
	return strings.TrimRight(n.Namespace, "_") + "__" + strings.TrimLeft(n.Name, "_")
}

// Tool is one that the caller runs.
type Tool struct {
	ToolName
	Description string
	// Schema is a JSON schema, or nil.
	Schema json.RawMessage
	Strict Setting[bool]
}

// ToolMode says whether the model must call a tool.
type ToolMode int

// The modes.
const (
	MayCall ToolMode = iota
	MustCall
	MustNotCall
)

// ToolChoice limits the model's calls.
type ToolChoice struct {
	Mode ToolMode
	// Among is empty for all tools. An upstream's writer gets at most one, and only with MustCall.
	Among []ToolName
}

// Format asks for an answer in JSON.
type Format struct {
	// Schema is nil for any object.
	Schema json.RawMessage
	Name   string
	Strict bool
}

// Thinking is how much the model should reason.
type Thinking struct {
	Effort catalogue.Effort
	// Budget is in tokens, and 0 where the caller gave only an effort.
	Budget int64
	// Shown asks for the thoughts, or a summary of them.
	Shown bool
}
