package chat

import (
	"encoding/json"
	"slices"
	"strings"

	"github.com/stile-console/stile/internal/catalogue"
	"github.com/stile-console/stile/internal/dialect"
	"github.com/stile-console/stile/internal/dialect/openai"
)

var audioFormats = map[string]string{"audio/wav": "wav", "audio/mp3": "mp3", "audio/mpeg": "mp3"}

type transcript struct {
	traits   catalogue.Traits
	messages []message
	// unsent is the user's message so far.
	unsent []dialect.Part
}

func encodeMessages(prompt *dialect.Prompt, traits catalogue.Traits) ([]message, error) {
	t := transcript{traits: traits}
	if len(prompt.System) > 0 {
		t.add("system", plainText(strings.Join(prompt.System, "\n\n")))
	}
	for _, turn := range prompt.Messages {
		if turn.Speaker == dialect.Assistant {
			t.messages = append(t.messages, encodeAssistant(turn.Parts, traits))
		} else if err := t.addUser(turn.Parts); err != nil {
			return nil, err
		}
	}
	if prompt.Resumable && traits.NeedsMarks {
		markForCache(t.messages)
	}
	return t.messages, nil
}

func (t *transcript) add(role string, said content) {
	t.messages = append(t.messages, message{Role: role, Content: said})
}

func encodeAssistant(said []dialect.Part, traits catalogue.Traits) message {
	encoded := message{Role: "assistant"}
	var texts []string
	var seals []dialect.Seal
	var signature json.RawMessage
	for _, one := range said {
		switch {
		case one.Kind == dialect.TextPart:
			texts = append(texts, one.Text)
		case one.Kind == dialect.CallPart:
			call := encodeCall(one.Call)
			call.Extra, signature = signature, nil
			encoded.Calls = append(encoded.Calls, call)
		case one.Seal.Form == formSignature:
			signature = validJSON(one.Seal.Data)
		default:
			seals = append(seals, *one.Seal)
		}
	}
	if len(texts) > 0 {
		encoded.Content = plainText(strings.Join(texts, "\n\n"))
	}
	encoded.reasoning = restore(seals)
	encoded.standInForReasoning(traits)
	return encoded
}

func (t *transcript) addUser(said []dialect.Part) error {
	for _, one := range said {
		switch {
		case one.Kind == dialect.ResultPart:
			t.addResult(one.Result)
		case one.Kind == dialect.InstructionPart && t.traits.NewChatFields:
			if err := t.endUser(); err != nil {
				return err
			}
			t.add("system", plainText(one.Text))
		default:
			t.unsent = append(t.unsent, one)
		}
	}
	return t.endUser()
}

// addResult keeps the media for the user's message after the last result, since a tool's holds only text.
func (t *transcript) addResult(result *dialect.Result) {
	text := openai.ResultText(result)
	if media := result.Media(); len(media) > 0 {
		t.unsent = append(t.unsent, dialect.Text("From the result of "+result.CallID+":"))
		t.unsent = append(t.unsent, media...)
		if text == "" {
			text = "The result is attached to the next message."
		}
	}
	t.messages = append(t.messages, message{Role: "tool", CallID: result.CallID, Content: plainText(text)})
}

func (t *transcript) endUser() error {
	if len(t.unsent) == 0 {
		return nil
	}
	said, err := encodeContent(t.unsent)
	if err != nil {
		return err
	}
	if t.traits.AnswersResults && len(t.messages) > 0 && t.messages[len(t.messages)-1].Role == "tool" {
		t.add("assistant", plainText("I have the results."))
	}
	t.add("user", said)
	t.unsent = nil
	return nil
}

func encodeContent(said []dialect.Part) (content, error) {
	if !slices.ContainsFunc(said, func(one dialect.Part) bool { return one.Kind == dialect.MediaPart }) {
		texts := make([]string, len(said))
		for i, one := range said {
			texts[i] = one.AsUserText()
		}
		return plainText(strings.Join(texts, "\n\n")), nil
	}
	encoded := make(parts, len(said))
	for i, one := range said {
		switch media := one.Media; {
		case media == nil:
			encoded[i] = part{Type: "text", Text: one.AsUserText()}
		case media.IsImage():
			encoded[i] = part{Type: "image_url", Image: &image{URL: media.Address()}}
		case media.URL == "" && media.Type == dialect.PDF:
			encoded[i] = part{Type: "file", File: &file{Name: openai.FileName(media), Data: media.Address()}}
		case media.URL == "" && audioFormats[media.Type] != "":
			encoded[i] = part{Type: "input_audio", Audio: &audio{Data: media.Data, Format: audioFormats[media.Type]}}
		default:
			return nil, dialect.Uncarried(one.Field)
		}
	}
	return encoded, nil
}
