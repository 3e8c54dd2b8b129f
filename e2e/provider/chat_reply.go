package provider

const createdAt = 1_700_000_000

func chatFinish(answer Answer) string {
	if answer.Stop == Finished && len(answer.Calls) > 0 {
		return "tool_calls"
	}
	return map[Stop]string{Finished: "stop", TooLong: "length", Filtered: "content_filter"}[answer.Stop]
}

func chatUsage(usage Usage) object {
	return object{
		"prompt_tokens":             usage.Input,
		"completion_tokens":         usage.Output,
		"total_tokens":              usage.Input + usage.Output,
		"prompt_tokens_details":     object{"cached_tokens": usage.CacheRead, "cache_write_tokens": usage.CacheWrite},
		"completion_tokens_details": object{"reasoning_tokens": usage.Reasoning},
	}
}

func chatCall(call Call, arguments string) object {
	function := object{"name": call.Name, "arguments": arguments}
	return object{"id": call.idOr("call_"), "type": "function", "function": function}
}

func (out *writer) chatReply(id, kind string, choices ...object) object {
	return object{
		"id": id, "object": kind, "created": createdAt, "model": out.request.Model,
		"choices": append([]object{}, choices...),
	}
}

func wholeChat(out *writer, answer Answer) object {
	message := object{"role": "assistant", "content": nil}
	if answer.Reasoning != "" {
		message["reasoning_content"] = answer.Reasoning
	}
	if answer.Text != "" {
		message["content"] = answer.Text
	}
	var calls []object
	for _, call := range answer.Calls {
		calls = append(calls, chatCall(call, call.Arguments))
		message["tool_calls"] = calls
	}
	choice := object{"index": 0, "message": message, "finish_reason": chatFinish(answer)}
	reply := out.chatReply(newID("chatcmpl-"), "chat.completion", choice)
	reply["usage"] = chatUsage(answer.Usage)
	return reply
}

func streamChat(out *writer, answer Answer) {
	const kind = "chat.completion.chunk"
	id := newID("chatcmpl-")
	sendDelta := func(delta object) {
		out.sendData(out.chatReply(id, kind, object{"index": 0, "delta": delta, "finish_reason": nil}))
	}
	sendDelta(object{"role": "assistant", "content": ""})
	for _, piece := range pieces(answer.Reasoning) {
		sendDelta(object{"content": nil, "reasoning_content": piece})
	}
	for _, piece := range pieces(answer.Text) {
		sendDelta(object{"content": piece})
	}
	if answer.LateFailure != nil {
		out.sendData(openAIFailure(*answer.LateFailure))
	}
	if answer.endsEarly() {
		return
	}
	for i, call := range answer.Calls {
		start := chatCall(call, "")
		start["index"] = i
		sendDelta(object{"tool_calls": []object{start}})
		for _, piece := range pieces(call.Arguments) {
			sendDelta(object{"tool_calls": []object{{"index": i, "function": object{"arguments": piece}}}})
		}
	}
	out.sendData(out.chatReply(id, kind, object{"index": 0, "delta": object{}, "finish_reason": chatFinish(answer)}))
	if out.request.Body.Get("stream_options.include_usage").Bool() {
		last := out.chatReply(id, kind)
		last["usage"] = chatUsage(answer.Usage)
		out.sendData(last)
	}
	out.send("data: [DONE]\n\n")
}
