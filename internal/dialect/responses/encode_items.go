package responses

import (
	"github.com/stile-console/stile/internal/dialect"
	"github.com/stile-console/stile/internal/dialect/jsonbody"
	"github.com/stile-console/stile/internal/dialect/openai"
)

func messageItem(role string, content ...part) item {
	return item{Type: "message", Role: role, Content: content}
}

// callItem gives a call in the shape of its tool's kind.
func callItem(call *dialect.Call) item {
	encoded := item{CallID: call.ID, Namespace: call.Tool.Namespace, Name: call.Tool.Name}
	switch call.Tool.Kind {
	case dialect.Freeform:
		encoded.Type = "custom_tool_call"
		encoded.Input = new(call.Arguments)
	case dialect.Search:
		encoded = item{Type: "tool_search_call", CallID: call.ID, Execution: "client"}
		encoded.Arguments = dialect.ArgumentsObject(call.Arguments)
	default:
		encoded.Type = "function_call"
		encoded.Arguments = jsonbody.Encode(call.Arguments)
	}
	return encoded
}

func (r *request) addAssistant(prompt *dialect.Prompt, said []dialect.Part, to dialect.Target) {
	// Reasoning is refused without an item after it.
	for said[len(said)-1].Kind == dialect.ThoughtPart {
		said = said[:len(said)-1]
	}
	for _, one := range said {
		switch {
		case one.Kind == dialect.TextPart:
			r.Input = append(r.Input, messageItem("assistant", textPart("output_text", one.Text)))
		case one.Kind == dialect.CallPart:
			r.Input = append(r.Input, callItem(one.Call))
		case canRead(to, *one.Seal):
			r.Input = append(r.Input, restore(*one.Seal))
		default:
			prompt.LeftOut.Add(one.Field)
		}
	}
}

func (r *request) addUser(said []dialect.Part) error {
	continues := false
	for _, one := range said {
		if one.Kind == dialect.ResultPart {
			result, err := encodeResult(one.Result)
			if err != nil {
				return err
			}
			r.Input = append(r.Input, item{Type: "function_call_output", CallID: one.Result.CallID, Output: result})
			continue
		}
		encoded, err := encodePart(one)
		if err != nil {
			return err
		}
		switch {
		case one.Kind == dialect.InstructionPart:
			r.Input = append(r.Input, messageItem("developer", encoded))
		case continues:
			last := &r.Input[len(r.Input)-1]
			last.Content = append(last.Content, encoded)
		default:
			r.Input = append(r.Input, messageItem("user", encoded))
		}
		continues = one.Kind != dialect.InstructionPart
	}
	return nil
}

func encodeResult(result *dialect.Result) (output, error) {
	text, media := openai.ResultText(result), result.Media()
	if len(media) == 0 {
		return plainText(text), nil
	}
	var content parts
	if text != "" {
		content = parts{textPart("input_text", text)}
	}
	for _, one := range media {
		encoded, err := encodePart(one)
		if err != nil {
			return nil, err
		}
		content = append(content, encoded)
	}
	return content, nil
}

func encodePart(given dialect.Part) (part, error) {
	switch media := given.Media; {
	case media == nil:
		return textPart("input_text", given.Text), nil
	case media.IsImage():
		return part{Type: "input_image", ImageURL: media.Address(), Detail: "auto"}, nil
	case media.Type != dialect.PDF:
		return part{}, dialect.Uncarried(given.Field)
	case media.URL != "":
		return part{Type: "input_file", FileURL: media.URL}, nil
	default:
		return part{Type: "input_file", FileName: openai.FileName(media), FileData: media.Address()}, nil
	}
}
