package provider

import (
	"regexp"
	"slices"
	"strings"

	"github.com/tidwall/gjson"
)

var (
	toolName = regexp.MustCompile(`^[A-Za-z0-9_-]{1,64}$`)
	// Gemini takes dots and colons too, but no digit or dash first.
	geminiToolName = regexp.MustCompile(`^[A-Za-z_][A-Za-z0-9_.:-]{0,63}$`)

	callIDs = map[API]*regexp.Regexp{
		Chat:      regexp.MustCompile(`^.{1,40}$`),
		Responses: regexp.MustCompile(`^.{1,64}$`),
		Messages:  regexp.MustCompile(`^[A-Za-z0-9_-]+$`),
		Gemini:    regexp.MustCompile(``),
	}
)

func (in *reader) checkCommonRules() {
	in.require(len(in.Parts) > 0, "the history is empty")
	in.require(in.model.MaxOutput == 0 || in.Limit <= in.model.MaxOutput, "the output limit %d is too large", in.Limit)
	takesEffort := in.model.Efforts == nil || slices.Contains(in.model.Efforts, in.Effort)
	in.require(in.Effort == "" || takesEffort, "this model does not support the effort %s", in.Effort)
	in.checkTools()
	in.pairResults()
}

func (in *reader) checkName(name string) {
	pattern := toolName
	if in.API == Gemini {
		pattern = geminiToolName
	}
	in.require(pattern.MatchString(name), "the name %q does not match %s", name, pattern)
}

func (in *reader) checkTools() {
	var names []string
	for _, tool := range in.Tools {
		in.checkName(tool.Name)
		name := strings.TrimPrefix(tool.Namespace+"."+tool.Name, ".")
		in.require(!slices.Contains(names, name), "the tool %s is declared twice", name)
		names = append(names, name)
		isObject := gjson.Get(tool.Schema, "type").Str == "object"
		in.require(tool.Schema == "" || isObject, "the schema of %s must have the type object", name)
	}
	isNamed := !slices.Contains([]string{"", "none", "required"}, in.Choice)
	in.require(!isNamed || slices.Contains(names, in.Choice), "the chosen tool %s is not declared", in.Choice)
	in.require(in.Choice != "required" || len(names) > 0, "a tool is required, but none is declared")
}

// pairResults gives each result its call.
func (in *reader) pairResults() {
	var open []Part
	var ids []string
	for i, part := range in.Parts {
		if len(open) > 0 && in.comesTooEarly(open[0], in.Parts[i-1], part) {
			break
		}
		switch part.Kind {
		case ToolCall:
			id := part.Call.ID
			in.checkName(part.Call.Name)
			in.require(callIDs[in.API].MatchString(id), "the id %q does not match %s", id, callIDs[in.API])
			in.require(id == "" || !slices.Contains(ids, id), "the id %q is not unique", id)
			ids = append(ids, id)
			open = append(open, part)
		case ToolResult:
			at := slices.IndexFunc(open, func(call Part) bool { return in.answers(part.Call, call.Call) })
			if at < 0 {
				in.refuse("the result %q has no call", part.Call.ID+part.Call.Name)
				return
			}
			in.Parts[i].Call = open[at].Call
			open = slices.Delete(open, at, at+1)
		}
	}
	if len(open) > 0 {
		in.refuse("the call of %s is not followed by its result", open[0].Call.Name)
	}
}

func (in *reader) answers(result, call Call) bool {
	if in.API == Gemini {
		return result.Name == call.Name && (result.ID == "" || call.ID == "" || result.ID == call.ID)
	}
	return result.ID == call.ID && result.Kind == call.Kind
}

// comesTooEarly says whether a part may not stand between a call and its result.
func (in *reader) comesTooEarly(call, previous, part Part) bool {
	switch in.API {
	case Chat:
		return part.Kind != ToolResult && part.message != call.message
	case Messages:
		return part.Kind != ToolResult && !part.isInResult && (!part.isAssistants() || !previous.isAssistants())
	case Gemini:
		return part.message > call.message+1
	default:
		return false
	}
}

func (p Part) isAssistants() bool { return p.Kind == AssistantText || p.Kind == ToolCall }
