package provider

import "maps"

func streamResponse(out *writer, answer Answer) {
	response := out.newResponse()
	out.sendNumbered("created", object{"response": response})
	out.sendNumbered("in_progress", object{"response": response})
	items := out.responseItems(answer)
	for i, item := range items {
		events := itemEvents{out: out, index: i, item: item}
		events.begin()
		if item["type"] == "message" && answer.endsEarly() {
			break
		}
		events.end()
	}
	if answer.LateFailure != nil {
		out.failResponse(response, *answer.LateFailure)
	}
	if answer.endsEarly() {
		return
	}
	finishResponse(response, items, answer)
	out.sendNumbered(response["status"].(string), object{"response": response})
}

func (out *writer) sendNumbered(name string, event object) {
	event["sequence_number"] = out.sent
	out.sendNamed("response."+name, event)
}

func (out *writer) failResponse(response object, failure Failure) {
	event := openAIFailure(failure)
	event["sequence_number"] = out.sent
	out.sendNamed("error", event)
	response["status"] = "failed"
	response["error"] = object{"code": errorNames[failure.Status].openAI, "message": failure.Message}
	out.sendNumbered("failed", object{"response": response})
}

// itemEvents sends the events of one item of the output.
type itemEvents struct {
	out   *writer
	index int
	item  object
}

func (e itemEvents) send(name string, event object) {
	event["item_id"] = e.item["id"]
	event["output_index"] = e.index
	e.out.sendNumbered(name, event)
}

func (e itemEvents) sendDeltas(name, text string, place object) {
	for _, piece := range pieces(text) {
		event := object{"delta": piece}
		maps.Copy(event, place)
		e.send(name+".delta", event)
	}
}

func (e itemEvents) add(empty object) {
	item := maps.Clone(e.item)
	maps.Copy(item, empty)
	e.out.sendNumbered("output_item.added", object{"output_index": e.index, "item": item})
}

// begin sends the item's start and its deltas.
func (e itemEvents) begin() {
	switch e.item["type"] {
	case "reasoning":
		// As at OpenAI, only the encrypted content of the finished item is good.
		e.add(object{"summary": []object{}, "encrypted_content": "unfinished"})
		for _, part := range e.item["summary"].([]object) {
			e.send("reasoning_summary_part.added", object{"summary_index": 0, "part": summaryText("")})
			e.sendDeltas("reasoning_summary_text", part["text"].(string), object{"summary_index": 0})
		}
	case "message":
		e.add(object{"status": "in_progress", "content": []object{}})
		e.send("content_part.added", object{"content_index": 0, "part": outputText("")})
		e.sendDeltas("output_text", e.item["content"].([]object)[0]["text"].(string), object{"content_index": 0})
	case "function_call":
		e.add(object{"status": "in_progress", "arguments": ""})
		e.sendDeltas("function_call_arguments", e.item["arguments"].(string), nil)
	case "custom_tool_call":
		e.add(object{"status": "in_progress", "input": ""})
		e.sendDeltas("custom_tool_call_input", e.item["input"].(string), nil)
	default:
		e.add(object{"status": "in_progress", "arguments": object{}})
	}
}

func (e itemEvents) end() {
	switch e.item["type"] {
	case "reasoning":
		for _, part := range e.item["summary"].([]object) {
			e.send("reasoning_summary_text.done", object{"summary_index": 0, "text": part["text"]})
			e.send("reasoning_summary_part.done", object{"summary_index": 0, "part": part})
		}
	case "message":
		part := e.item["content"].([]object)[0]
		e.send("output_text.done", object{"content_index": 0, "text": part["text"]})
		e.send("content_part.done", object{"content_index": 0, "part": part})
	case "function_call":
		e.send("function_call_arguments.done", object{"arguments": e.item["arguments"]})
	case "custom_tool_call":
		e.send("custom_tool_call_input.done", object{"input": e.item["input"]})
	}
	e.out.sendNumbered("output_item.done", object{"output_index": e.index, "item": e.item})
}
