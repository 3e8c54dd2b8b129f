package provider

import (
	"cmp"
	"encoding/base64"
	"slices"
	"strings"

	"github.com/tidwall/gjson"
)

const partData = "text inlineData fileData functionCall functionResponse"

// skipSignatures stand in for the signature of a call that Gemini did not make.
var skipSignatures = []string{"skip_thought_signature_validator", "context_engineering_is_the_way_to_go"}

func (in *reader) readContents(contents []gjson.Result) {
	in.require(len(contents) > 0, "contents is not specified")
	// Only the current turn is checked for signatures. It starts at the last content of a user that is no result.
	var unsigned, previousRole string
	var hasCall bool
	for _, value := range contents {
		content := in.object(value, "a content", "role parts!")
		role := cmp.Or(content["role"].Str, "user")
		in.require(role == "user" || role == "model", "a role cannot be %s", role)
		in.require(len(content["parts"].Array()) > 0, "parts must not be empty")
		// Google's SDKs keep each chunk of a stream as a content of its own, so these count as one.
		if role != "model" || previousRole != "model" {
			in.message++
			hasCall = false
		}
		var hasResult bool
		for _, value := range content["parts"].Array() {
			part := in.readGeminiPart(value, role)
			if part.has("functionCall") && !hasCall && !part.has("thoughtSignature") {
				unsigned = part["functionCall"].Get("name").Str
			}
			hasCall = hasCall || part.has("functionCall")
			hasResult = hasResult || part.has("functionResponse")
		}
		in.require(!hasCall || previousRole != "", "a function call must come after a user turn")
		if role == "user" && !hasResult {
			unsigned = ""
		}
		previousRole = role
	}
	in.require(unsigned == "" || !in.model.SignsCalls, "the call of %s is missing a thought_signature", unsigned)
}

func (in *reader) readGeminiPart(value gjson.Result, role string) fields {
	part := in.object(value, "a part", partData+" thought thoughtSignature")
	held := slices.DeleteFunc(strings.Fields(partData), func(name string) bool { return !part.has(name) })
	in.require(len(held) == 1 || len(held) == 0 && part.has("thoughtSignature"), "a part must hold one kind of data")
	if part.has("thoughtSignature") {
		in.readThoughtSignature(part)
	}
	switch {
	case part.has("functionCall"):
		call := in.object(part["functionCall"], "functionCall", "id name! args")
		in.require(role == "model", "only the model may call a function")
		in.require(!call.has("args") || call["args"].IsObject(), "args must be an object")
		arguments := cmp.Or(call["args"].Raw, "{}")
		in.add(Part{Kind: ToolCall, Call: Call{ID: call["id"].Str, Name: call["name"].Str, Arguments: arguments}})
	case part.has("functionResponse"):
		in.require(role == "user", "only the user may answer a function")
		in.readFunctionResponse(in.object(part["functionResponse"], "functionResponse", "id name! response! parts"))
	case part.has("inlineData") || part.has("fileData"):
		in.add(in.readGeminiMedia(part))
	case role == "user":
		in.addText(UserText, part["text"].Str)
	case !part["thought"].Bool():
		in.addText(AssistantText, part["text"].Str)
	}
	return part
}

func (in *reader) readThoughtSignature(part fields) {
	signature := part["thoughtSignature"].Str
	decoded, _ := base64.StdEncoding.DecodeString(signature) // What is not base64 is looked up as it is.
	if slices.Contains(skipSignatures, signature) || slices.Contains(skipSignatures, string(decoded)) {
		return
	}
	sealed, isOwn := in.seals.open(signature)
	in.require(isOwn, "Corrupted thought signature")
	in.require(sealed.place == part["functionCall"].Get("name").Str, "a thought signature is on another part")
	if sealed.reasoning != "" {
		in.Reasoning = append(in.Reasoning, sealed.reasoning)
	}
}

func (in *reader) readFunctionResponse(result fields) {
	response := result["response"]
	in.require(response.IsObject(), "functionResponse: response must be an object")
	content := []Part{{Text: Canonical(response.Raw)}}
	for _, name := range []string{"output", "error"} {
		if text := response.Get(name); text.Type == gjson.String {
			content[0].Text = text.Str
		}
	}
	for _, value := range result["parts"].Array() {
		in.require(!in.model.RefusesResultParts, "this model does not support multimodal function responses")
		content = append(content, in.readGeminiMedia(in.object(value, "a result's part", "inlineData fileData")))
	}
	call := Call{ID: result["id"].Str, Name: result["name"].Str}
	in.addResult(Part{Call: call, IsError: response.Get("error").Exists()}, content)
}

func (in *reader) readGeminiMedia(part fields) Part {
	media := in.object(part["fileData"], "fileData", "mimeType fileUri!")
	url := media["fileUri"].Str
	if part.has("inlineData") {
		media = in.object(part["inlineData"], "inlineData", "mimeType! data!")
		url = dataURL(media["mimeType"].Str, media["data"].Str)
	}
	if strings.HasSuffix(media["mimeType"].Str, "/pdf") {
		return Part{Kind: File, Text: url}
	}
	return Part{Kind: Image, Text: url}
}
