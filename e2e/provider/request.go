package provider

import (
	"encoding/json"
	"strings"

	"github.com/tidwall/gjson"
)

// Request is what a fake understood, in terms that are the same for every API.
type Request struct {
	API    API
	Model  string
	Stream bool
	// Counts marks a request that only counts tokens.
	Counts bool
	Body   gjson.Result

	Parts []Part
	// Reasoning is what the model gets back of its own earlier reasoning.
	Reasoning []string

	Tools []Tool
	// Choice is empty for auto, "none", "required", or the name of a tool.
	Choice      string
	NotParallel bool
	// Format is empty for text, AnyJSON, or a schema.
	Format string

	Limit       int64
	Temperature *float64
	Stops       []string
	Effort      string
	Budget      int64
	// Thinks is whether reasoning was turned on.
	Thinks     bool
	CacheMarks int

	includesThoughts bool
}

// AnyJSON is the Format of JSON without a schema.
const AnyJSON = "json"

// Kind says what a Part is.
type Kind string

const (
	SystemText    Kind = "system"
	UserText      Kind = "user"
	AssistantText Kind = "assistant"
	Image         Kind = "image"
	File          Kind = "file"
	ToolCall      Kind = "call"
	ToolResult    Kind = "result"
)

// Part is one piece of a history.
type Part struct {
	Kind Kind
	// Text is the URL of an image or a file, which may be a data URL.
	Text string
	// Call is the call itself, or the one that a result answers.
	Call    Call
	IsError bool

	// message counts the API's own messages, and isInResult marks a result's image.
	message    int
	isInResult bool
}

// String leaves out ids, which a relay may change. A result names its call instead.
func (p Part) String() string {
	switch {
	case p.Kind == ToolCall:
		return "call: " + p.Call.String()
	case p.Kind == ToolResult && p.IsError:
		return "error of " + p.Call.String() + ": " + p.Text
	case p.Kind == ToolResult:
		return "result of " + p.Call.String() + ": " + p.Text
	default:
		return string(p.Kind) + ": " + p.Text
	}
}

// ToolKind is a function, or one of the kinds that only Responses has.
type ToolKind string

const (
	Function ToolKind = ""
	Custom   ToolKind = "custom"
	Search   ToolKind = "tool_search"
)

// Tool is a declared tool that the client runs.
type Tool struct {
	Kind                         ToolKind
	Namespace, Name, Description string
	Schema                       string
}

// Transcript gives a line for each part.
func Transcript(parts []Part) []string {
	var lines []string
	for _, part := range parts {
		lines = append(lines, part.String())
	}
	return lines
}

// Reasons says whether the model would reason, even if only a signature showed it.
func (r Request) Reasons() bool {
	return r.Thinks || ModelNamed(r.Model).HasReasoningContent
}

// Canonical sorts the keys of JSON and drops its spaces. Other text stays as it is.
func Canonical(text string) string {
	decoder := json.NewDecoder(strings.NewReader(text))
	decoder.UseNumber()
	var value any
	if !json.Valid([]byte(text)) || decoder.Decode(&value) != nil {
		return text
	}
	return encode(value)
}
