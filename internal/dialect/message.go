package dialect

import (
	"strings"

	"github.com/stile-console/stile/internal/fault"
)

// Speaker says whose a message is. Tools' results and later instructions are the user's.
type Speaker string

// The speakers.
const (
	User      Speaker = "user"
	Assistant Speaker = "assistant"
)

// Message is one turn of a conversation.
type Message struct {
	Speaker Speaker
	Parts   []Part
}

// PartKind says which field of a Part counts.
type PartKind int

// The kinds of part.
const (
	TextPart PartKind = iota
	// InstructionPart is the text of a system message that is not at the start.
	InstructionPart
	MediaPart
	// ThoughtPart has a seal, and in a reply also the text that may be shown.
	ThoughtPart
	CallPart
	ResultPart
)

// Part is a piece of a message or of a reply.
type Part struct {
	Kind   PartKind
	Text   string
	Media  *Media
	Seal   *Seal
	Call   *Call
	Result *Result
	// Field is where the caller gave a part that an upstream may not take.
	Field string
}

// Text makes a part of text.
func Text(text string) Part { return Part{Kind: TextPart, Text: text} }

// AsUserText gives a text, and marks an instruction as one, for an API that has system text only at the start.
func (p Part) AsUserText() string {
	if p.Kind == InstructionPart {
		return "<system>\n" + p.Text + "\n</system>"
	}
	return p.Text
}

// Call is a model's call of a tool.
type Call struct {
	ID   string
	Tool ToolName
	// Arguments is JSON as the model wrote it, or a Freeform tool's text.
	Arguments string
}

// Result answers a call.
type Result struct {
	CallID string
	// Name is that of the call's tool. An upstream's writer always gets it.
	Name string
	// Parts are text and media.
	Parts   []Part
	IsError bool
}

// Text gives the result's texts as one.
func (r *Result) Text() string {
	var texts []string
	for _, part := range r.Parts {
		if part.Kind == TextPart {
			texts = append(texts, part.Text)
		}
	}
	return strings.Join(texts, "\n")
}

// Media gives the result's other parts.
func (r *Result) Media() []Part {
	var media []Part
	for _, part := range r.Parts {
		if part.Kind == MediaPart {
			media = append(media, part)
		}
	}
	return media
}

// Opening gives a digest of the first message's text, which is the same at every turn of a conversation.
func (p *Prompt) Opening() string {
	if len(p.Messages) == 0 {
		return ""
	}
	var digests string
	for _, part := range p.Messages[0].Parts {
		digests = Digest(digests + Digest(part.Text))
	}
	return digests
}

// Text gives the words of all messages, for an API that takes one text.
func (p *Prompt) Text() string {
	var texts []string
	for _, message := range p.Messages {
		for _, part := range message.Parts {
			texts = append(texts, part.Text)
		}
	}
	return strings.Join(texts, "\n")
}

// EndsWithAssistant reports a conversation in which the assistant spoke last.
func (p *Prompt) EndsWithAssistant() bool {
	return len(p.Messages) > 0 && p.Messages[len(p.Messages)-1].Speaker == Assistant
}

// RefuseEnding is for an upstream that cannot go on from such a conversation as the caller expects.
func (p *Prompt) RefuseEnding() error {
	return fault.Invalid(p.HistoryField,
		"This model is served through another API, in which it cannot continue the assistant's message. "+
			"End with the user's.")
}

// Say adds parts to the conversation.
func (p *Prompt) Say(speaker Speaker, parts ...Part) {
	p.Messages = append(p.Messages, Message{Speaker: speaker, Parts: parts})
}

// Instruct adds system text. Once the conversation has begun, it keeps its place, so that the cached prefix holds.
func (p *Prompt) Instruct(text string) {
	if len(p.Messages) == 0 {
		p.System = append(p.System, text)
		return
	}
	p.Say(User, Part{Kind: InstructionPart, Text: text})
}
