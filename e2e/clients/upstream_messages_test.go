//go:build clients

package clients

import (
	"fmt"
	"regexp"
	"slices"
	"strings"
)

// delegateTask is the prompt that the upstream answers by handing readTask to a subagent. It takes an alias.
const delegateTask = "Have a subagent on %s read the note."

var delegatePattern = regexp.MustCompile(fmt.Sprintf(delegateTask, `(\w+)`))

func (u *upstream) messages(x *exchange) *refusal {
	history := x.body.Get("messages")
	blocks := history.Get("#.content|@flatten")
	result := blocks.Get(`#(type=="tool_result")`)
	alias := delegatePattern.FindStringSubmatch(history.Raw)
	switch {
	case x.header.Get("Anthropic-Version") == "":
		return invalid("anthropic-version is required")
	case x.body.Get("max_tokens").Int() < 1:
		return invalid("max_tokens is required")
	case result.Exists() && result.Get("tool_use_id").Str != blocks.Get(`#(type=="tool_use").id`).Str:
		return invalid("a tool_result has no tool_use")
	case result.Exists() && !strings.Contains(result.Raw, u.note):
		return invalid("the tool did not bring the note: " + result.Raw)
	case result.Exists():
		text := object{"type": "text_delta", "text": u.finalAnswer()}
		u.streamMessage(x, "end_turn", object{"type": "text", "text": ""}, text)
		return nil
	case alias != nil:
		return u.useTool(x, "Agent", object{
			"description": "Read the note", "prompt": readTask, "model": alias[1], "run_in_background": false,
		})
	case strings.Contains(history.Raw, readTask):
		return u.useTool(x, "Bash", object{"command": readCommand})
	case strings.Contains(history.Raw, rambleTask):
		pieces := slices.Repeat([]object{{"type": "text_delta", "text": ramblePiece}}, ramblePieces)
		u.streamMessage(x, "max_tokens", object{"type": "text", "text": ""}, pieces...)
		return nil
	default:
		return invalid("the prompt is none of the test's")
	}
}

func (u *upstream) useTool(x *exchange, tool string, input object) *refusal {
	if !x.body.Get(fmt.Sprintf("tools.#(name==%q)", tool)).Exists() {
		return invalid("the agent has no tool " + tool)
	}
	block := object{"type": "tool_use", "id": "toolu_" + x.id, "name": tool, "input": object{}}
	u.streamMessage(x, "tool_use", block, object{"type": "input_json_delta", "partial_json": encode(input)})
	return nil
}

func (u *upstream) streamMessage(x *exchange, stopReason string, block object, deltas ...object) {
	u.accept(x)
	x.send("message_start", object{"message": object{
		"id": "msg_" + x.id, "type": "message", "role": "assistant", "model": x.body.Get("model").Str,
		"content": []object{}, "usage": object{"input_tokens": x.usage.input, "output_tokens": 1},
	}})
	x.send("content_block_start", object{"index": 0, "content_block": block})
	for _, delta := range deltas {
		x.send("content_block_delta", object{"index": 0, "delta": delta})
	}
	x.send("content_block_stop", object{"index": 0})
	x.send("message_delta", object{
		"delta": object{"stop_reason": stopReason}, "usage": object{"output_tokens": x.usage.output},
	})
	x.send("message_stop", object{})
}
