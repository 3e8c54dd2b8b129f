package provider

import (
	"cmp"
	"net/http"
	"strings"

	"github.com/tidwall/gjson"
)

const (
	geminiFields     = "model contents! systemInstruction tools toolConfig generationConfig safetySettings"
	generationConfig = `maxOutputTokens temperature topP topK candidateCount stopSequences seed presencePenalty
		frequencyPenalty responseMimeType responseSchema responseJsonSchema responseModalities thinkingConfig`

	// dynamicBudget leaves the budget to the model.
	dynamicBudget = -1
)

func routeGemini(in *reader, r *http.Request) bool {
	call, found := strings.CutPrefix(r.URL.Path, "/v1beta/models/")
	model, method, _ := strings.Cut(call, ":")
	in.Model = model
	in.Stream = method == "streamGenerateContent" && r.URL.Query().Get("alt") == "sse"
	in.Counts = method == "countTokens"
	return found && (in.Stream || in.Counts || method == "generateContent")
}

func readGemini(in *reader) {
	value := in.Body
	if in.Counts {
		if count := in.object(value, "the request", "contents generateContentRequest"); !count.has("contents") {
			value = count["generateContentRequest"]
		}
	}
	body := in.object(value, "the request", geminiFields)
	for _, part := range in.object(body["systemInstruction"], "systemInstruction", "role parts!")["parts"].Array() {
		in.addText(SystemText, in.object(part, "a part of systemInstruction", "text!")["text"].Str)
	}
	in.readContents(body["contents"].Array())
	in.readGeminiTools(body)

	config := in.object(body["generationConfig"], "generationConfig", generationConfig)
	in.Limit = config["maxOutputTokens"].Int()
	in.readSampling(config["temperature"], config["topP"], 2)
	in.readStops(config["stopSequences"], 5)
	in.readThinkingConfig(config["thinkingConfig"])
	schema := in.readGeminiSchema(config["responseSchema"], config["responseJsonSchema"])
	if config["responseMimeType"].Str == "application/json" {
		in.Format = cmp.Or(schema, AnyJSON)
	}
	in.require(schema == "" || in.Format != "", "a response schema needs responseMimeType application/json")
}

func (in *reader) readThinkingConfig(value gjson.Result) {
	thinking := in.object(value, "thinkingConfig", "includeThoughts thinkingBudget thinkingLevel")
	in.require(!thinking.has("thinkingBudget") || !thinking.has("thinkingLevel"), "a budget and a level are both set")
	in.Effort = strings.ToLower(thinking["thinkingLevel"].Str)
	in.Budget = thinking["thinkingBudget"].Int()
	isOff := thinking.has("thinkingBudget") && in.Budget == 0
	in.Thinks = len(thinking) > 0 && !isOff
	in.includesThoughts = thinking["includeThoughts"].Bool()
	if thinking.has("thinkingBudget") && in.Budget != dynamicBudget && in.model.MaxBudget > 0 {
		isInRange := in.Budget >= in.model.MinBudget && in.Budget <= in.model.MaxBudget
		in.require(isInRange, "the thinking budget %d is invalid for this model", in.Budget)
	}
}

func (in *reader) readGeminiTools(body fields) {
	for _, value := range body["tools"].Array() {
		tool := in.object(value, "a tool", "functionDeclarations googleSearch")
		for _, value := range tool["functionDeclarations"].Array() {
			function := in.object(value, "a function", "name! description parameters parametersJsonSchema")
			schema := in.readGeminiSchema(function["parameters"], function["parametersJsonSchema"])
			in.Tools = append(in.Tools, Tool{
				Name: function["name"].Str, Description: function["description"].Str, Schema: schema,
			})
		}
	}
	config := in.object(body["toolConfig"], "toolConfig", "functionCallingConfig")["functionCallingConfig"]
	if !config.Exists() {
		return
	}
	calling := in.object(config, "functionCallingConfig", "mode allowedFunctionNames")
	mode := in.oneOf(calling["mode"], "mode", "AUTO NONE ANY VALIDATED")
	in.require(len(in.Tools) > 0, "functionCallingConfig is set without functionDeclarations")
	in.Choice = map[string]string{"NONE": "none", "ANY": "required"}[mode]
	if allowed := calling["allowedFunctionNames"].Array(); len(allowed) == 1 {
		in.require(mode == "ANY" || mode == "VALIDATED", "allowedFunctionNames needs the mode ANY")
		in.Choice = allowed[0].Str
	}
}
