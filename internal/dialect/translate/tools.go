package translate

import (
	"encoding/json"
	"slices"

	"github.com/tidwall/gjson"

	"github.com/stile-console/stile/internal/dialect"
	"github.com/stile-console/stile/internal/dialect/jsonbody"
	"github.com/stile-console/stile/internal/dialect/schema"
	"github.com/stile-console/stile/internal/fault"
)

// freeformSchema makes a function of a tool that takes any text.
var freeformSchema = json.RawMessage(`{"type":"object","properties":{"input":{"type":"string",` +
	`"description":"The tool's whole input, as plain text."}},"required":["input"],"additionalProperties":false}`)

func wrapFreeform(text string) string {
	return string(jsonbody.Encode(map[string]string{"input": text}))
}

// unwrapFreeform gives the arguments as they are if the model wrote the text bare.
func unwrapFreeform(arguments string) string {
	if input := gjson.Get(arguments, "input"); input.Type == gjson.String {
		return input.Str
	}
	return arguments
}

// fitTools declares each tool once, as a function with a plain name.
func (t *Translation) fitTools(prompt *dialect.Prompt) error {
	tools := make([]dialect.Tool, 0, len(prompt.Tools))
	for _, tool := range prompt.Tools {
		if _, declared := t.names.find(tool.ToolName); declared {
			continue
		}
		if tool.Kind == dialect.Freeform {
			tool.Schema = freeformSchema
		}
		fitted, merged := schema.OfArguments(tool.Schema)
		for _, combinator := range merged {
			prompt.LeftOut.Add("tools." + combinator)
		}
		tool.Schema = fitted
		tool.ToolName = t.names.flatten(tool.ToolName)
		tools = append(tools, tool)
	}
	prompt.Tools = tools
	return t.fitToolChoice(prompt)
}

// fitToolChoice turns a choice among several tools into a shorter list of tools.
func (t *Translation) fitToolChoice(prompt *dialect.Prompt) error {
	choice := &prompt.ToolChoice.Value
	allowed := map[string]bool{}
	for _, tool := range choice.Among {
		name, declared := t.names.find(tool)
		if !declared {
			return errNoSuchTool(prompt)
		}
		allowed[name] = true
	}
	isOther := func(tool dialect.Tool) bool { return !allowed[tool.Name] }
	choice.Among = nil
	switch {
	case len(prompt.Tools) == 0 && choice.Mode == dialect.MustCall:
		return errNoSuchTool(prompt)
	case len(prompt.Tools) == 0:
		prompt.ToolChoice = dialect.Setting[dialect.ToolChoice]{}
		prompt.OneCallAtATime = dialect.Setting[bool]{}
	case len(allowed) == 1 && choice.Mode == dialect.MustCall:
		for name := range allowed {
			choice.Among = []dialect.ToolName{{Name: name}}
		}
	case len(allowed) > 0:
		prompt.Tools = slices.DeleteFunc(prompt.Tools, isOther)
	}
	return nil
}

func errNoSuchTool(prompt *dialect.Prompt) error {
	return fault.Invalid(prompt.ToolChoice.Field,
		"This asks for a tool that is not declared, or that this model's vendor cannot run.")
}
