package dialect

// Prompt is a request in no API's shape. Prompt, Reply and Delta are the neutral form that every dialect shares.
type Prompt struct {
	Model    string
	Messages []Message
	Stream   bool
	// OutputLimit is sent only to an API that requires one, since OpenAI's models disagree on that field's name.
	OutputLimit int
	// Session is the same for the calls of one conversation, and may be empty.
	Session string
}

// Speaker says whose a message is.
type Speaker string

// The speakers.
const (
	User      Speaker = "user"
	Assistant Speaker = "assistant"
)

// Message is one turn of a conversation.
type Message struct {
	Speaker Speaker
	Text    string
}

// Reply is a whole answer in no API's shape.
type Reply struct {
	Text string
}

// Delta is one event of a stream in no API's shape.
type Delta struct {
	// Text continues the answer, and may be empty.
	Text   string
	Failed bool
}
