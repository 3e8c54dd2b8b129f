package provider

import (
	"strings"
	"testing"
)

func TestMessagesRefusesWhatTheRealAPIRefuses(t *testing.T) {
	const (
		older = "claude-sonnet-4-5"
		newer = "claude-opus-4-7"
		good  = `{"model": "MODEL", "max_tokens": 2000, "tool_choice": {"type": "any"},
			"tools": [{"name": "clock", "input_schema": {"type": "object"}}], "messages": [
			{"role": "user", "content": "Time?"},
			{"role": "assistant", "content": [
				{"type": "thinking", "thinking": "Hm.", "signature": "SIGNATURE"},
				{"type": "tool_use", "id": "toolu_1", "name": "clock", "input": {}}]},
			{"role": "user", "content": [{"type": "tool_result", "tool_use_id": "toolu_1", "content": "Noon"}]}]}`
		marked     = `{"type": "text", "text": "Hi", "cache_control": {"type": "ephemeral"}}`
		lateResult = `[{"type": "text", "text": "Here:"}, {"type": "tool_result", "tool_use_id": "toolu_1"}]`
	)
	requireRefusals(t, Messages, "", good, []mistake{
		{older, "n", "1", "unknown field n"},
		{older, "max_tokens", "", "max_tokens is required"},
		{older, "max_tokens", "64001", "too large"},
		{older, "messages.1", "", "has no call"},
		{older, "messages.2.content", lateResult, "not followed by its result"},
		{older, "messages.1.content.0.signature", `"Zm9yZWlnbg=="`, "Invalid `signature`"},
		{older, "messages.1.content.0.thinking", `"Altered."`, "in `thinking` block"},
		{older, "messages.1.content.1.id", `"functions.clock:0"`, "the id"},
		{older, "messages.0.content", `[{"type": "text", "text": ""}]`, "non-whitespace text"},
		{older, "messages.3", `{"role": "system", "content": "Be brief."}`, "the role system"},
		{older, "system", "[" + strings.Repeat(marked+",", 4) + marked + "]", "at most 4 blocks"},
		{older, "temperature", "1.5", "out of range"},
		{older, "thinking", `{"type": "adaptive"}`, "support adaptive"},
		{older, "thinking", `{"type": "enabled", "budget_tokens": 1023}`, "at least 1024"},
		{older, "thinking", `{"type": "enabled", "budget_tokens": 2000}`, "greater than budget_tokens"},
		{older, "thinking", `{"type": "enabled", "budget_tokens": 1024}`, "a tool is forced"},
		{older, "output_config.format", `{"type": "json_schema", "schema": {"type": "object"}}`, "must be false"},
		{older, "output_config.format", `{"type": "json_schema", "schema": {"minimum": 1}}`, "support minimum"},
		{newer, "thinking", `{"type": "enabled", "budget_tokens": 1024}`, "thinking.type enabled"},
		{newer, "temperature", "0.5", "support temperature"},
		{newer, "top_k", "5", "support top_k"},
		{newer, "output_config.effort", `"minimal"`, "the effort minimal"},
		{newer, "messages.3", `{"role": "assistant", "content": "It is"}`, "a prefill"},
	})
}
