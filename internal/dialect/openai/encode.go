package openai

import (
	"cmp"
	"encoding/json"
	"slices"
	"strings"

	"github.com/stile-console/stile/internal/dialect"
	"github.com/stile-console/stile/internal/dialect/schema"
)

// Function declares a tool.
type Function struct {
	Name        string          `json:"name"`
	Description string          `json:"description,omitempty"`
	Parameters  json.RawMessage `json:"parameters"`
	Strict      *bool           `json:"strict,omitempty"`
}

// EncodeFunction keeps a tool strict only if its schema allows that here.
func EncodeFunction(prompt *dialect.Prompt, tool dialect.Tool) Function {
	if tool.Strict.IsSet() && !schema.IsStrict(tool.Schema) {
		dialect.LeaveOut(prompt, &tool.Strict)
	}
	return Function{Name: tool.Name, Description: tool.Description, Parameters: tool.Schema, Strict: tool.Strict.Pointer()}
}

// Choice is a Mode, or either API's object that names one function.
type Choice interface{ IsChoice() }

// Mode is a choice in a word.
type Mode string

// IsChoice marks the type.
func (Mode) IsChoice() {}

// EncodeChoice gives nil for no choice.
func EncodeChoice(choice dialect.Setting[dialect.ToolChoice], named func(name string) Choice) Choice {
	switch {
	case !choice.IsSet():
		return nil
	case len(choice.Value.Among) > 0:
		return named(choice.Value.Among[0].Name)
	case choice.Value.Mode == dialect.MustCall:
		return Mode("required")
	case choice.Value.Mode == dialect.MustNotCall:
		return Mode("none")
	default:
		return Mode("auto")
	}
}

// EncodeParallel gives parallel_tool_calls, or nil for the default.
func EncodeParallel(prompt *dialect.Prompt) *bool {
	if prompt.OneCallAtATime.IsSet() {
		return new(false)
	}
	return nil
}

// NamedSchema is a format of output.
type NamedSchema struct {
	Name   string          `json:"name"`
	Schema json.RawMessage `json:"schema"`
	Strict bool            `json:"strict"`
}

// The types of format.
const (
	AnyObject = "json_object"
	BySchema  = "json_schema"
)

// EncodeFormat gives the type of the prompt's format, which is empty for none, and its schema if that is sent.
func EncodeFormat(prompt *dialect.Prompt, to dialect.Target) (string, *NamedSchema) {
	format := prompt.Format.Value
	switch {
	case !prompt.Format.IsSet():
		return "", nil
	case format.Schema == nil:
		sayJSON(prompt)
		return AnyObject, nil
	case !schema.IsOfObject(format.Schema):
		prompt.AskForFormatInWords()
		return "", nil
	case to.Traits().NoSchemas:
		prompt.AskForFormatInWords()
		return AnyObject, nil
	}
	strict := format.Strict && schema.IsStrict(format.Schema)
	if strict != format.Strict {
		prompt.LeftOut.Add(prompt.Format.Field + ".strict")
	}
	return BySchema, &NamedSchema{Name: cmp.Or(format.Name, "answer"), Schema: format.Schema, Strict: strict}
}

// sayJSON is needed since these APIs refuse to answer in JSON unless the prompt has that word.
func sayJSON(prompt *dialect.Prompt) {
	hasWord := func(text string) bool { return strings.Contains(strings.ToLower(text), "json") }
	if !slices.ContainsFunc(prompt.System, hasWord) {
		prompt.System = append(prompt.System, "Answer in JSON.")
	}
}

// ResultText says in words that a tool failed, since these APIs have no flag for that.
func ResultText(result *dialect.Result) string {
	text := result.Text()
	if result.IsError && !strings.HasPrefix(text, "Error") {
		return "Error: " + text
	}
	return text
}

// FileName gives a document the name that these APIs require.
func FileName(media *dialect.Media) string { return cmp.Or(media.Name, "document.pdf") }

// CacheKey sends a session's calls to the servers that have its prefix. It does not give the session's name away.
func CacheKey(prompt *dialect.Prompt) string {
	if prompt.Session == "" {
		return ""
	}
	return dialect.Digest(prompt.Session)
}

// InputDetails and OutputDetails are parts of either API's usage.
type (
	InputDetails struct {
		Cached  int64 `json:"cached_tokens"`
		Written int64 `json:"cache_write_tokens,omitempty"`
	}
	OutputDetails struct {
		Reasoning int64 `json:"reasoning_tokens"`
	}
)
