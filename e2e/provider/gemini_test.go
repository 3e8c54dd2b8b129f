package provider

import "testing"

func TestGeminiRefusesWhatTheRealAPIRefuses(t *testing.T) {
	const (
		older = "gemini-2.5-flash"
		newer = "gemini-3-pro-preview"
		good  = `{"tools": [{"function_declarations": [{"name": "clock"}]}], "contents": [
			{"role": "user", "parts": [{"text": "Time?"}]},
			{"role": "model", "parts": [{"functionCall": {"name": "clock"}, "thoughtSignature": "SIGNATURE"}]},
			{"role": "user", "parts": [{"functionResponse": {"name": "clock", "response": {"output": "Noon"}}}]}]}`
		function = "tools.0.function_declarations.0."
		result   = "contents.2.parts.0.functionResponse."
		thinking = "generationConfig.thinkingConfig."
	)
	requireRefusals(t, Gemini, "clock", good, []mistake{
		{older, "stream", "true", "unknown field stream"},
		{older, "generation_config.max_output_tokens", "65537", "too large"},
		{older, "contents.1", "", "has no call"},
		{older, "contents.2", "", "not followed by its result"},
		{older, "contents.0.parts", "[]", "parts must not be empty"},
		{older, "contents.0.parts.0", "{}", "one kind of data"},
		{older, "contents.1.role", `"assistant"`, "a role cannot be"},
		{older, result + "response", `"Noon"`, "response must be an object"},
		{older, result + "parts", `[{"inlineData": {"mimeType": "image/png", "data": "AA=="}}]`, "multimodal"},
		{older, function + "name", `"1st"`, `the name "1st"`},
		{older, function + "parameters", `{"additionalProperties": false}`, "unknown field additionalProperties"},
		{older, function + "parameters", `{"items": {"exclusiveMinimum": 0}}`, "unknown field exclusiveMinimum"},
		{older, function + "parameters", `{"properties": {"a": {"type": ["string", "null"]}}}`, "cannot be a list"},
		{older, function + "parameters", `{"enum": [1, 2]}`, "only strings"},
		{older, thinking + "thinkingLevel", `"LOW"`, "the effort low"},
		{older, thinking + "thinkingBudget", "24577", "budget 24577"},
		{newer, thinking + "thinkingLevel", `"MEDIUM"`, "the effort medium"},
		{newer, thinking + "thinkingBudget", "0", "budget 0"},
		{newer, "contents.1.parts.0.thoughtSignature", "", "missing a thought_signature"},
		{newer, "contents.1.parts.0.thoughtSignature", `"Zm9yZWlnbg=="`, "Corrupted thought signature"},
		{newer, "contents.1.parts.0.functionCall.name", `"watch"`, "on another part"},
	})
}
