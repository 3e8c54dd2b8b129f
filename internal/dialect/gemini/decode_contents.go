package gemini

import (
	"cmp"
	"mime"
	"path"
	"slices"
	"strings"

	"github.com/stile-console/stile/internal/dialect"
	"github.com/stile-console/stile/internal/dialect/field"
)

// filesHost is in the address of a file that was uploaded to Google, which no other vendor can read.
const filesHost = "generativelanguage.googleapis.com/"

// modelTurn is what the model has said since the user spoke. SDKs store each piece of a stream as a turn of its own.
type modelTurn struct {
	// thoughts go first, though their envelope came on the first call or at the end.
	thoughts, parts []dialect.Part
	texts           []string
	hasCall         bool
}

type conversation struct {
	prompt *dialect.Prompt
	turn   modelTurn
	calls  openCalls
}

func decodeContents(prompt *dialect.Prompt, contents field.Value) {
	c := conversation{prompt: prompt, calls: newOpenCalls()}
	for item := range contents.Items() {
		turn := item.Object()
		role := turn.Get("role")
		for given := range turn.Get("parts").Items() {
			switch strings.ToLower(role.Text()) {
			case modelRole:
				c.addModelPart(given.Object())
			case "", "user", "function", "tool":
				c.endModelTurn()
				prompt.Say(dialect.User, c.decodeUserPart(given.Object()))
			default:
				role.Refuse()
			}
		}
	}
	c.endModelTurn()
}

func (c *conversation) addModelPart(given *field.Object) {
	turn := &c.turn
	if signature := given.Get("thoughtSignature"); signature.Text() != "" && signature.Text() != foreignCall {
		thoughts := dialect.Thoughts(signature.Text(), "", signature.Path())
		if turn.hasCall {
			turn.parts = append(turn.parts, thoughts...)
		} else {
			turn.thoughts = append(turn.thoughts, thoughts...)
		}
	}
	given.RefuseAny("inlineData", "fileData", "functionResponse")
	switch text, call := given.Get("text").Text(), given.Get("functionCall"); {
	case call.IsGiven():
		turn.endText()
		turn.parts = append(turn.parts, c.calls.decodeCall(call.Object()))
		turn.hasCall = true
	case !given.Get("thought").Flag():
		turn.texts = append(turn.texts, text)
	}
}

func (t *modelTurn) endText() {
	if len(t.texts) > 0 {
		t.parts = append(t.parts, dialect.Text(strings.Join(t.texts, "")))
		t.texts = nil
	}
}

func (c *conversation) endModelTurn() {
	c.turn.endText()
	if parts := slices.Concat(c.turn.thoughts, c.turn.parts); len(parts) > 0 {
		c.prompt.Say(dialect.Assistant, parts...)
	}
	c.turn = modelTurn{}
}

func (c *conversation) decodeUserPart(given *field.Object) dialect.Part {
	if response := given.Get("functionResponse"); response.IsGiven() {
		return c.calls.decodeResult(response.Object())
	}
	return decodeTextOrMedia(given)
}

func decodeTextOrMedia(given *field.Object) dialect.Part {
	given.RefuseAny("functionCall")
	switch inline, file := given.Get("inlineData"), given.Get("fileData"); {
	case inline.IsGiven():
		data := inline.Object()
		return data.Get("data").Inline(data.Get("mimeType").Required().Text(), data.Get("displayName").Text())
	case file.IsGiven():
		data := file.Object()
		link := data.Get("fileUri")
		if strings.Contains(link.Text(), filesHost) {
			link.Refuse()
		}
		return link.Linked(cmp.Or(data.Get("mimeType").Text(), typeByName(link.Text())), data.Get("displayName").Text())
	default:
		return dialect.Text(given.Get("text").Text())
	}
}

// typeByName goes by a URL's extension. It is empty for an unknown one.
func typeByName(address string) string {
	address, _, _ = strings.Cut(address, "?")
	return mime.TypeByExtension(path.Ext(address))
}
