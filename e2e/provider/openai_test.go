package provider

import "testing"

func TestChatRefusesWhatTheRealAPIRefuses(t *testing.T) {
	const good = `{"model": "MODEL", "tools": [{"type": "function", "function": {"name": "clock"}}], "messages": [
		{"role": "user", "content": "Time?"},
		{"role": "assistant", "reasoning_content": "Hm.", "tool_calls": [
			{"id": "call_1", "type": "function", "function": {"name": "clock", "arguments": "{}"}}]},
		{"role": "tool", "tool_call_id": "call_1", "content": "Noon"}]}`
	requireRefusals(t, Chat, "", good, []mistake{
		{"gpt-4o", "top_k", "5", "unknown field top_k"},
		{"gpt-4o", "messages.1.reasoning_details", "[{}]", "unknown field reasoning_details"},
		{"gpt-4o", "messages.1", "", "has no call"},
		{"gpt-4o", "messages.2", `{"role": "user", "content": "Well?"}`, "not followed by its result"},
		{"gpt-4o", "messages.1.tool_calls.0.id", quotedLetters(41), "the id"},
		{"gpt-4o", "messages.1.tool_calls.0.function.arguments", "{}", "arguments must be a string"},
		{"gpt-4o", "messages.2.content", `[{"type": "image_url", "image_url": {"url": "x"}}]`, "only a user message"},
		{"gpt-4o", "tools.0.function.name", `"a.b"`, `the name "a.b"`},
		{"gpt-4o", "tools.0.function.name", quotedLetters(65), `the name "aaa`},
		{"gpt-4o", "tools.0.function.parameters", `{"type": "OBJECT"}`, "a schema's type"},
		{"gpt-4o", "max_tokens", "16385", "too large"},
		{"gpt-4o", "reasoning_effort", `"low"`, "the effort low"},
		{"gpt-4o", "stop", `["a", "b", "c", "d", "e"]`, "at most 4"},
		{"gpt-4o", "response_format", `{"type": "json_object"}`, "the word json"},
		{"gpt-5", "max_tokens", "100", "support max_tokens"},
		{"gpt-5", "temperature", "0.5", "support temperature"},
		{"gpt-5", "reasoning_effort", `"max"`, "the effort max"},
		{"deepseek-reasoner", "messages.1.reasoning_content", "", "reasoning_content must be passed back"},
		{"deepseek-reasoner", "response_format", `{"type": "json_schema"}`, "support json_schema"},
		{"deepseek-reasoner", "messages.0.role", `"developer"`, "no role developer"},
	})
}

func TestResponsesRefusesWhatTheRealAPIRefuses(t *testing.T) {
	const good = `{"model": "MODEL", "tools": [{"type": "function", "name": "clock"}], "input": [
		{"role": "user", "content": "Time?"},
		{"type": "reasoning", "id": "rs_1", "summary": [], "encrypted_content": "SIGNATURE"},
		{"type": "function_call", "call_id": "call_1", "name": "clock", "arguments": "{}"},
		{"type": "function_call_output", "call_id": "call_1", "output": "Noon"}]}`
	const wrongPart = `{"role": "assistant", "content": [{"type": "input_text", "text": "Noon."}]}`
	const openSchema = `{"type": "json_schema", "name": "a", "strict": true, "schema": {"type": "object"}}`
	requireRefusals(t, Responses, "rs_1", good, []mistake{
		{"gpt-5", "stop", `["a"]`, "unknown field stop"},
		{"gpt-5", "input.3.call_id", `"call_2"`, "has no call"},
		{"gpt-5", "input.3", "", "not followed by its result"},
		{"gpt-5", "input.2", "", "without its required following item"},
		{"gpt-5", "input.1.encrypted_content", `"Zm9yZWlnbg=="`, "invalid_encrypted_content"},
		{"gpt-5", "input.1.encrypted_content", "", "was not found"},
		{"gpt-5", "input.1.id", `"rs_2"`, "another item's"},
		{"gpt-5", "input.2.id", `"toolu_1"`, "does not fit a function_call"},
		{"gpt-5", "input.2.call_id", quotedLetters(65), "the id"},
		{"gpt-5", "input.4", wrongPart, "a part of assistant"},
		{"gpt-5", "max_output_tokens", "15", "below 16"},
		{"gpt-5", "temperature", "0.5", "support temperature"},
		{"gpt-5", "text.format", openSchema, "additionalProperties must be false"},
		{"gpt-4o", "reasoning.effort", `"low"`, "the effort low"},
		{"gpt-4o", "include", `["reasoning.encrypted_content"]`, "no encrypted content"},
	})
}
