package provider

import "encoding/json"

// block is a content block, whole and as the start and deltas of a stream.
type block struct {
	whole, start object
	deltas       []object
}

func deltasOf(kind, field, text string) []object {
	var deltas []object
	for _, piece := range pieces(text) {
		deltas = append(deltas, object{"type": kind, field: piece})
	}
	return deltas
}

func (out *writer) thinkingBlock(reasoning string) block {
	signature := out.seals.sign(seal{reasoning: reasoning})
	signed := object{"type": "signature_delta", "signature": signature}
	return block{
		whole:  object{"type": "thinking", "thinking": reasoning, "signature": signature},
		start:  object{"type": "thinking", "thinking": "", "signature": ""},
		deltas: append(deltasOf("thinking_delta", "thinking", reasoning), signed),
	}
}

func toolUseBlock(call Call) block {
	id := call.idOr("toolu_")
	use := block{
		whole:  object{"type": "tool_use", "id": id, "name": call.Name, "input": json.RawMessage(call.Arguments)},
		start:  object{"type": "tool_use", "id": id, "name": call.Name, "input": object{}},
		deltas: []object{{"type": "input_json_delta", "partial_json": ""}},
	}
	// A call without arguments streams only the empty piece.
	if call.Arguments != "{}" {
		use.deltas = append(use.deltas, deltasOf("input_json_delta", "partial_json", call.Arguments)...)
	}
	return use
}

func (out *writer) blocks(answer Answer) []block {
	var blocks []block
	if answer.Reasoning != "" {
		blocks = append(blocks, out.thinkingBlock(answer.Reasoning))
	}
	if answer.Text != "" {
		blocks = append(blocks, block{
			whole:  object{"type": "text", "text": answer.Text},
			start:  object{"type": "text", "text": ""},
			deltas: deltasOf("text_delta", "text", answer.Text),
		})
	}
	for _, call := range answer.Calls {
		blocks = append(blocks, toolUseBlock(call))
	}
	return blocks
}

func stopReason(answer Answer) string {
	if answer.Stop == Finished && len(answer.Calls) > 0 {
		return "tool_use"
	}
	return map[Stop]string{Finished: "end_turn", TooLong: "max_tokens", Filtered: "refusal"}[answer.Stop]
}

// newMessage is a message as a stream starts it: with the input counted, and no content.
func (out *writer) newMessage(usage Usage) object {
	return object{
		"id": newID("msg_"), "type": "message", "role": "assistant", "model": out.request.Model,
		"content": []object{}, "stop_reason": nil, "stop_sequence": nil,
		"usage": object{
			"input_tokens":                usage.Uncached(),
			"cache_read_input_tokens":     usage.CacheRead,
			"cache_creation_input_tokens": usage.CacheWrite,
			"output_tokens":               1,
		},
	}
}

func withOutput(counts object, usage Usage) object {
	counts["output_tokens"] = usage.Output
	counts["output_tokens_details"] = object{"thinking_tokens": usage.Reasoning}
	return counts
}

func wholeMessage(out *writer, answer Answer) object {
	content := []object{}
	for _, block := range out.blocks(answer) {
		content = append(content, block.whole)
	}
	message := out.newMessage(answer.Usage)
	message["content"] = content
	message["stop_reason"] = stopReason(answer)
	message["usage"] = withOutput(message["usage"].(object), answer.Usage)
	return message
}

func streamMessage(out *writer, answer Answer) {
	out.sendNamed("message_start", object{"message": out.newMessage(answer.Usage)})
	out.sendNamed("ping", object{})
	for i, block := range out.blocks(answer) {
		out.sendNamed("content_block_start", object{"index": i, "content_block": block.start})
		for _, delta := range block.deltas {
			out.sendNamed("content_block_delta", object{"index": i, "delta": delta})
		}
		if block.start["type"] == "text" && answer.endsEarly() {
			break
		}
		out.sendNamed("content_block_stop", object{"index": i})
	}
	if answer.LateFailure != nil {
		out.sendNamed("error", anthropicFailure(*answer.LateFailure))
	}
	if answer.endsEarly() {
		return
	}
	out.sendNamed("message_delta", object{
		"delta": object{"stop_reason": stopReason(answer), "stop_sequence": nil},
		"usage": withOutput(object{}, answer.Usage),
	})
	out.sendNamed("message_stop", object{})
}
