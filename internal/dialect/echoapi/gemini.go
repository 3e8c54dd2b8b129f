package echoapi

import (
	"cmp"
	"encoding/json"
	"net/http"
	"strings"

	"github.com/tidwall/gjson"
)

// gemini answers the path that follows /v1beta/.
func (x *exchange) gemini(path string) {
	if path == "models" {
		x.geminiModels()
		return
	}
	colon := strings.LastIndexByte(path, ':')
	x.model = strings.TrimPrefix(path[:max(colon, 0)], "models/")
	x.readContents()
	switch path[colon+1:] {
	case "generateContent":
		x.reply(x.geminiReply(x.answer(), len(x.pieces)))
	case "streamGenerateContent":
		x.geminiStream()
	case "countTokens":
		x.reply(object{"totalTokens": x.input})
	default:
		http.NotFound(x.w, x.r)
	}
}

func (x *exchange) geminiModels() {
	var models []object
	for _, model := range Models() {
		method := "generateContent"
		if strings.Contains(model, "embed") {
			method = "embedContent"
		}
		models = append(models, object{"name": "models/" + model, "supportedGenerationMethods": []string{method}})
	}
	x.reply(object{"models": models})
}

func (x *exchange) readContents() {
	request := x.body
	if wrapped := request.Get("generateContentRequest"); wrapped.Exists() {
		request = wrapped
	}
	var last string
	for _, turn := range request.Get("contents").Array() {
		last = joinParts(turn.Get("parts"))
		x.input += len(strings.Fields(last))
	}
	tool := request.Get("tools.0")
	x.compose(last, cmp.Or(tool.Get("functionDeclarations.0.name").Str, tool.Get("function_declarations.0.name").Str))
}

func joinParts(parts gjson.Result) string {
	var text strings.Builder
	for _, part := range parts.Array() {
		text.WriteString(part.Get("text").Str)
	}
	return text.String()
}

// geminiStream sends a call whole, as this API does.
func (x *exchange) geminiStream() {
	if x.tool != "" {
		x.send("", x.geminiReply(x.answer(), len(x.pieces)))
		return
	}
	for i, piece := range x.pieces {
		x.send("", x.geminiReply(piece, i+1))
	}
}

// geminiReply has some of the answer, which brings the output to a count of pieces.
func (x *exchange) geminiReply(text string, output int) object {
	part := object{"text": text}
	if x.tool != "" {
		part = object{"functionCall": object{"name": x.tool, "args": json.RawMessage(text)}}
	}
	candidate := object{"index": 0, "content": object{"role": "model", "parts": []object{part}}}
	if output == len(x.pieces) {
		candidate["finishReason"] = "STOP"
	}
	usage := object{"promptTokenCount": x.input, "candidatesTokenCount": output, "totalTokenCount": x.input + output}
	return object{"candidates": []object{candidate}, "usageMetadata": usage, "modelVersion": x.model, "responseId": x.id}
}
