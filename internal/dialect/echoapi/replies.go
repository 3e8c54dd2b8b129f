package echoapi

import (
	"encoding/json"

	"github.com/stile-console/stile/internal/sse"
)

func (x *exchange) chat() {
	usage := object{"prompt_tokens": x.input, "completion_tokens": len(x.pieces), "total_tokens": x.input + len(x.pieces)}
	envelope := func(kind string, usage object, choices ...object) object {
		return object{"id": "chatcmpl-" + x.id, "object": kind, "created": created, "model": x.model, "choices": append([]object{}, choices...), "usage": usage}
	}
	finish, part := "stop", func(text string, _ bool) object { return object{"role": "assistant", "content": text} }
	if x.tool != "" {
		finish, part = "tool_calls", func(text string, first bool) object {
			call := object{"index": 0, "function": object{"arguments": text}}
			if first {
				call = object{"index": 0, "id": "call_" + x.id, "type": "function", "function": object{"name": x.tool, "arguments": text}}
			}
			return object{"role": "assistant", "tool_calls": []object{call}}
		}
	}
	if !x.streams {
		x.reply(envelope("chat.completion", usage, object{"index": 0, "message": part(x.answer(), true), "finish_reason": finish}))
		return
	}
	const chunk = "chat.completion.chunk"
	for i, piece := range x.pieces {
		x.send("", envelope(chunk, nil, object{"index": 0, "delta": part(piece, i == 0)}))
	}
	x.send("", envelope(chunk, nil, object{"index": 0, "delta": object{}, "finish_reason": finish}))
	if x.body.Get("stream_options.include_usage").Bool() {
		x.send("", envelope(chunk, usage))
	}
	x.write(sse.New("", []byte("[DONE]")))
}

func (x *exchange) responses() {
	delta, item := "response.output_text.delta", func(text string) object {
		return object{"id": "msg_" + x.id, "type": "message", "role": "assistant", "content": []object{{"type": "output_text", "text": text, "annotations": []object{}}}}
	}
	if x.tool != "" {
		delta, item = "response.function_call_arguments.delta", func(text string) object {
			return object{"id": "msg_" + x.id, "type": "function_call", "call_id": "call_" + x.id, "name": x.tool, "arguments": text}
		}
	}
	response := func(status string, usage object, output ...object) object {
		return object{"id": "resp_" + x.id, "object": "response", "created_at": created, "model": x.model, "status": status, "output": append([]object{}, output...), "usage": usage}
	}
	whole := response("completed", object{"input_tokens": x.input, "output_tokens": len(x.pieces), "total_tokens": x.input + len(x.pieces)}, item(x.answer()))
	if !x.streams {
		x.reply(whole)
		return
	}
	x.sendNumbered("response.created", object{"response": response("in_progress", nil)})
	x.sendNumbered("response.output_item.added", object{"output_index": 0, "item": item("")})
	for _, piece := range x.pieces {
		x.sendNumbered(delta, object{"item_id": "msg_" + x.id, "output_index": 0, "content_index": 0, "delta": piece})
	}
	x.sendNumbered("response.output_item.done", object{"output_index": 0, "item": item(x.answer())})
	x.sendNumbered("response.completed", object{"response": whole})
}

func (x *exchange) sendNumbered(name string, value object) {
	value["sequence_number"] = x.numbered
	x.numbered++
	x.send(name, value)
}

func (x *exchange) compact() {
	x.reply(object{
		"id": "resp_" + x.id, "object": "response.compaction", "created_at": created,
		"output": []object{{"id": "cmp_" + x.id, "type": "compaction", "encrypted_content": x.id}},
		"usage":  object{"input_tokens": x.input, "output_tokens": 1, "total_tokens": x.input + 1},
	})
}

func (x *exchange) embeddings() {
	vectors := []object{}
	for i, input := range x.body.Get("input").Array() {
		vectors = append(vectors, object{"object": "embedding", "index": i, "embedding": []int{len(input.String()), 1}})
	}
	x.reply(object{"object": "list", "model": x.model, "data": vectors, "usage": object{"prompt_tokens": x.input, "total_tokens": x.input}})
}

func (x *exchange) messages() {
	stop, empty, block := "end_turn", object{"type": "text", "text": ""}, object{"type": "text", "text": x.answer()}
	delta := func(piece string) object { return object{"type": "text_delta", "text": piece} }
	if x.tool != "" {
		use := func(input string) object {
			return object{"type": "tool_use", "id": "toolu_" + x.id, "name": x.tool, "input": json.RawMessage(input)}
		}
		stop, empty, block = "tool_use", use("{}"), use(x.answer())
		delta = func(piece string) object { return object{"type": "input_json_delta", "partial_json": piece} }
	}
	message := object{"id": "msg_" + x.id, "type": "message", "role": "assistant", "model": x.model, "content": []object{}, "usage": object{"input_tokens": x.input, "output_tokens": 1}}
	if !x.streams {
		message["content"], message["stop_reason"], message["usage"] = []object{block}, stop, object{"input_tokens": x.input, "output_tokens": len(x.pieces)}
		x.reply(message)
		return
	}
	x.send("message_start", object{"message": message})
	x.send("content_block_start", object{"index": 0, "content_block": empty})
	for _, piece := range x.pieces {
		x.send("content_block_delta", object{"index": 0, "delta": delta(piece)})
	}
	x.send("content_block_stop", object{"index": 0})
	x.send("message_delta", object{"delta": object{"stop_reason": stop}, "usage": object{"output_tokens": len(x.pieces)}})
	x.send("message_stop", object{})
}
