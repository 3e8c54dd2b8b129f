//go:build clients

package clients

import (
	"fmt"
	"strings"
)

func (u *upstream) responses(x *exchange) *refusal {
	history := x.body.Get("input")
	result := history.Get(`#(type%"*_call_output")`)
	switch {
	case result.Exists() && result.Get("call_id").Str != history.Get(`#(type%"*_call").call_id`).Str:
		return invalid("an output has no call")
	case result.Exists() && !strings.Contains(result.Raw, u.note):
		return invalid("the tool did not bring the note: " + result.Raw)
	case result.Exists():
		text := object{"type": "output_text", "text": u.finalAnswer()}
		u.streamResponse(x, object{"type": "message", "role": "assistant", "content": []object{text}})
		return nil
	case strings.Contains(history.Raw, readTask):
		return u.callTool(x)
	case strings.Contains(history.Raw, breakTask):
		u.streamUnfinished(x, 1)
		return nil
	case strings.Contains(history.Raw, rambleTask):
		u.streamUnfinished(x, ramblePieces)
		return nil
	default:
		return invalid("the prompt is none of the test's")
	}
}

// callTool uses what Codex offers: a tool that runs JavaScript for the models it knows, and a function for others.
func (u *upstream) callTool(x *exchange) *refusal {
	arguments := encode(object{"cmd": readCommand})
	namespace := x.body.Get(`input.#(type=="additional_tools").tools.#(name=="functions")`)
	switch {
	case namespace.Get(`tools.#(name=="exec")`).Exists():
		u.streamResponse(x, object{
			"type": "custom_tool_call", "call_id": "call_" + x.id, "namespace": "functions", "name": "exec",
			"input": fmt.Sprintf("text(await tools.exec_command(%s))", arguments),
		})
	case x.body.Get(`tools.#(name=="exec_command")`).Exists():
		u.streamResponse(x, object{
			"type": "function_call", "call_id": "call_" + x.id, "name": "exec_command", "arguments": arguments,
		})
	default:
		return invalid("the agent has no tool that runs a command")
	}
	return nil
}

func (u *upstream) streamResponse(x *exchange, item object) {
	u.beginResponse(x, item)
	x.sendNumbered("response.output_item.done", object{"output_index": 0, "item": item})
	x.sendNumbered("response.completed", object{"response": object{
		"id": "resp_" + x.id, "status": "completed", "output": []object{item},
		"usage": object{
			"input_tokens":  x.usage.input,
			"output_tokens": x.usage.output,
			"total_tokens":  x.usage.input + x.usage.output,
		},
	}})
}

// streamUnfinished sends pieces of text, and no end.
func (u *upstream) streamUnfinished(x *exchange, pieces int) {
	item := object{"type": "message", "role": "assistant", "content": []object{}}
	u.beginResponse(x, item)
	for range pieces {
		delta := object{"item_id": item["id"], "output_index": 0, "content_index": 0, "delta": ramblePiece}
		x.sendNumbered("response.output_text.delta", delta)
	}
}

func (u *upstream) beginResponse(x *exchange, item object) {
	item["id"] = "item_" + x.id
	u.accept(x)
	x.sendNumbered("response.created", object{"response": object{"id": "resp_" + x.id, "status": "in_progress"}})
	x.sendNumbered("response.output_item.added", object{"output_index": 0, "item": item})
}

func (x *exchange) sendNumbered(name string, event object) {
	event["sequence_number"] = x.sent
	x.send(name, event)
}
