package provider

import "encoding/json"

// responseItems gives the output of a response, whole.
func (out *writer) responseItems(answer Answer) []object {
	items := []object{}
	if answer.Reasoning != "" {
		items = append(items, out.reasoningItem(answer.Reasoning))
	}
	if answer.Text != "" {
		items = append(items, object{
			"type": "message", "id": newID("msg_"), "role": "assistant", "status": "completed",
			"content": []object{outputText(answer.Text)},
		})
	}
	for _, call := range answer.Calls {
		items = append(items, callItem(call))
	}
	return items
}

func outputText(text string) object {
	return object{"type": "output_text", "text": text, "annotations": []object{}}
}

func summaryText(text string) object { return object{"type": "summary_text", "text": text} }

// reasoningItem has a summary and encrypted content only if each was asked for.
func (out *writer) reasoningItem(reasoning string) object {
	id := newID("rs_")
	item := object{"type": "reasoning", "id": id, "summary": []object{}}
	if out.request.Body.Get("reasoning.summary").Str != "" {
		item["summary"] = []object{summaryText(reasoning)}
	}
	if out.request.wantsEncryptedReasoning() {
		item["encrypted_content"] = out.seals.sign(seal{reasoning: reasoning, place: id})
	}
	return item
}

func callItem(call Call) object {
	var item object
	switch call.Kind {
	case Custom:
		item = object{"type": "custom_tool_call", "id": newID("ctc_"), "name": call.Name, "input": call.Arguments}
	case Search:
		arguments := json.RawMessage(call.Arguments)
		item = object{"type": "tool_search_call", "id": newID("tsc_"), "execution": "client", "arguments": arguments}
	default:
		item = object{"type": "function_call", "id": newID("fc_"), "name": call.Name, "arguments": call.Arguments}
	}
	item["call_id"] = call.idOr("call_")
	item["status"] = "completed"
	if call.Namespace != "" {
		item["namespace"] = call.Namespace
	}
	return item
}

func (out *writer) newResponse() object {
	return object{
		"id": newID("resp_"), "object": "response", "created_at": createdAt, "model": out.request.Model,
		"status": "in_progress", "output": []object{}, "error": nil, "incomplete_details": nil, "usage": nil,
	}
}

func finishResponse(response object, items []object, answer Answer) {
	response["output"] = items
	response["status"] = "completed"
	if answer.Stop != Finished {
		reason := map[Stop]string{TooLong: "max_output_tokens", Filtered: "content_filter"}[answer.Stop]
		response["status"] = "incomplete"
		response["incomplete_details"] = object{"reason": reason}
	}
	usage := answer.Usage
	response["usage"] = object{
		"input_tokens":          usage.Input,
		"output_tokens":         usage.Output,
		"total_tokens":          usage.Input + usage.Output,
		"input_tokens_details":  object{"cached_tokens": usage.CacheRead, "cache_write_tokens": usage.CacheWrite},
		"output_tokens_details": object{"reasoning_tokens": usage.Reasoning},
	}
}

func wholeResponse(out *writer, answer Answer) object {
	response := out.newResponse()
	finishResponse(response, out.responseItems(answer), answer)
	return response
}
