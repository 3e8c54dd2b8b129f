package provider

import "encoding/json"

var finishReasons = map[Stop]string{Finished: "STOP", TooLong: "MAX_TOKENS", Filtered: "SAFETY"}

// geminiParts cuts texts as cut says. Only the first call is signed. Without calls, the last part is.
func (out *writer) geminiParts(answer Answer, cut func(string) []string) []object {
	model := ModelNamed(out.request.Model)
	isSigned := model.SignsCalls || answer.Reasoning != ""
	var parts []object
	if out.request.includesThoughts {
		for _, piece := range cut(answer.Reasoning) {
			parts = append(parts, object{"text": piece, "thought": true})
		}
	}
	for _, piece := range cut(answer.Text) {
		parts = append(parts, object{"text": piece})
	}
	for i, call := range answer.Calls {
		function := object{"name": call.Name, "args": json.RawMessage(call.Arguments)}
		if model.SignsCalls {
			function["id"] = call.idOr("")
		}
		part := object{"functionCall": function}
		if i == 0 && isSigned {
			part["thoughtSignature"] = out.seals.sign(seal{reasoning: answer.Reasoning, place: call.Name})
		}
		parts = append(parts, part)
	}
	// Gemini 3 ends every stream with an empty text.
	if out.request.Stream && model.SignsCalls && !answer.endsEarly() {
		parts = append(parts, object{"text": ""})
	}
	if isSigned && len(answer.Calls) == 0 && answer.Text != "" {
		parts[len(parts)-1]["thoughtSignature"] = out.seals.sign(seal{reasoning: answer.Reasoning})
	}
	return parts
}

func uncut(text string) []string {
	if text == "" {
		return nil
	}
	return []string{text}
}

// geminiUsage leaves out zeros, as Gemini does.
func geminiUsage(usage Usage) object {
	counts := object{}
	for name, count := range map[string]int64{
		"promptTokenCount":        usage.Input,
		"cachedContentTokenCount": usage.CacheRead,
		"candidatesTokenCount":    usage.Output - usage.Reasoning,
		"thoughtsTokenCount":      usage.Reasoning,
		"totalTokenCount":         usage.Input + usage.Output,
	} {
		if count > 0 {
			counts[name] = count
		}
	}
	return counts
}

// geminiReply is the last of its stream if it has a stop.
func (out *writer) geminiReply(id string, parts []object, usage Usage, stop Stop) object {
	content := object{"role": "model"}
	if len(parts) > 0 {
		content["parts"] = parts
	}
	candidate := object{"index": 0, "content": content}
	if stop != "" {
		candidate["finishReason"] = finishReasons[stop]
	}
	return object{
		"candidates": []object{candidate}, "usageMetadata": geminiUsage(usage),
		"modelVersion": out.request.Model, "responseId": id,
	}
}

func wholeGemini(out *writer, answer Answer) object {
	return out.geminiReply(newID(""), out.geminiParts(answer, uncut), answer.Usage, answer.Stop)
}

func streamGemini(out *writer, answer Answer) {
	id := newID("")
	send := func(event object) { out.send("data: " + encode(event) + "\r\n\r\n") }
	parts := out.geminiParts(answer, pieces)
	for len(parts) > 1 || len(parts) > 0 && answer.endsEarly() {
		send(out.geminiReply(id, parts[:1], Usage{Input: answer.Usage.Input}, ""))
		parts = parts[1:]
	}
	switch {
	case answer.LateFailure != nil:
		send(geminiFailure(*answer.LateFailure))
	case !answer.BreaksOff:
		send(out.geminiReply(id, parts, answer.Usage, answer.Stop))
	}
}
