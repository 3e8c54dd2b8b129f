package openai

import (
	"github.com/stile-console/stile/internal/catalogue"
	"github.com/stile-console/stile/internal/dialect"
	"github.com/stile-console/stile/internal/dialect/field"
)

// DecodeFunction reads the fields of a function.
func DecodeFunction(tool *field.Object) dialect.Tool {
	return dialect.Tool{
		ToolName:    dialect.ToolName{Name: tool.Get("name").Required().Name()},
		Description: tool.Get("description").Text(),
		Schema:      tool.Get("parameters").Schema(),
		Strict:      tool.Get("strict").FlagSetting(true),
	}
}

// DecodeCustom reads the fields of a custom tool. Other APIs cannot enforce its grammar, so the model is told of it.
func DecodeCustom(tool *field.Object) dialect.Tool {
	decoded := dialect.Tool{
		ToolName:    dialect.ToolName{Name: tool.Get("name").Required().Name(), Kind: dialect.Freeform},
		Description: tool.Get("description").Text(),
	}
	format := tool.Get("format").Object()
	if format.Get("type").Text() != "grammar" {
		return decoded
	}
	if nested := format.Get("grammar"); nested.IsGiven() {
		format = nested.Object()
	}
	decoded.Description += "\n\nPut the whole input in the string \"input\". It must follow this " +
		format.Get("syntax").Text() + " grammar:\n" + format.Get("definition").Text()
	return decoded
}

var toolModes = map[string]dialect.ToolMode{
	"auto": dialect.MayCall, "required": dialect.MustCall, "none": dialect.MustNotCall,
}

// DecodeToolChoice reads either API's shape: Chat nests under the type's name what Responses has flat.
func DecodeToolChoice(value field.Value) dialect.Setting[dialect.ToolChoice] {
	if !value.IsGiven() {
		return dialect.Setting[dialect.ToolChoice]{}
	}
	if value.IsText() {
		return field.Set(value, dialect.ToolChoice{Mode: decodeToolMode(value)})
	}
	kind, details := Unnest(value)
	if kind != "allowed_tools" {
		named := []dialect.ToolName{decodeChosen(kind, details)}
		return field.Set(value, dialect.ToolChoice{Mode: dialect.MustCall, Among: named})
	}
	choice := dialect.ToolChoice{Mode: decodeToolMode(details.Get("mode"))}
	for tool := range details.Get("tools").Items() {
		choice.Among = append(choice.Among, decodeChosen(Unnest(tool)))
	}
	return field.Set(value, choice)
}

func decodeToolMode(value field.Value) dialect.ToolMode {
	mode, known := toolModes[value.Text()]
	if !known {
		value.Refuse()
	}
	return mode
}

func decodeChosen(kind string, tool *field.Object) dialect.ToolName {
	name := dialect.ToolName{Namespace: tool.Get("namespace").Name(), Name: tool.Get("name").Text()}
	switch kind {
	case "function":
	case "custom":
		name.Kind = dialect.Freeform
	default:
		tool.Refuse()
	}
	return name
}

// Unnest gives an object's type, and the member of that name, or else the object itself.
func Unnest(value field.Value) (kind string, details *field.Object) {
	object := value.Object()
	kind = object.Get("type").Text()
	if kind == "" && object.Get("function").IsGiven() {
		kind = "function"
	}
	if nested := object.Get(kind); nested.IsGiven() {
		return kind, nested.Object()
	}
	return kind, object
}

// DecodeFormat reads response_format, or text.format.
func DecodeFormat(value field.Value) dialect.Setting[dialect.Format] {
	switch kind, details := Unnest(value); kind {
	case "", "text":
	case "json_object":
		return field.Set(value, dialect.Format{})
	case "json_schema":
		return field.Set(value, dialect.Format{
			Schema: details.Get("schema").Schema(),
			Name:   details.Get("name").Text(),
			Strict: details.Get("strict").Flag(),
		})
	default:
		value.Refuse()
	}
	return dialect.Setting[dialect.Format]{}
}

// DecodeThinking reads an effort. Asking to see the reasoning is asking for some.
func DecodeThinking(effort field.Value, shown field.Value) dialect.Setting[dialect.Thinking] {
	if effort.Effort() != "" {
		return field.Set(effort, dialect.Thinking{Effort: effort.Effort(), Shown: !shown.IsEmpty()})
	}
	if shown.IsEmpty() {
		return dialect.Setting[dialect.Thinking]{}
	}
	return field.Set(shown, dialect.Thinking{Effort: catalogue.Medium, Shown: true})
}

// DecodeFile reads the fields of a file.
func DecodeFile(file *field.Object) dialect.Part {
	file.RefuseAny("file_id")
	name := file.Get("filename").Text()
	if link := file.Get("file_url"); link.IsGiven() {
		return link.Linked(dialect.PDF, name)
	}
	return file.Get("file_data").Inline(dialect.PDF, name)
}

// DecodeDetail lists an image's detail as left out, unless it is the default.
func DecodeDetail(detail field.Value) {
	if detail.Text() != "auto" {
		detail.LeaveOut()
	}
}
