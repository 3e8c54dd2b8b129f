// Package phrase marks the text that people read, so that it can be translated.
package phrase

import "fmt"

// Text is an English sentence or label that is also its own translation key.
// Write it as a constant; what users typed goes in the arguments of a Message.
type Text string

// Message is a Text with the values of its fmt verbs. An argument that is itself a Text or a Message is translated too.
type Message struct {
	Text Text
	Args []any
}

// New pairs a text with its arguments.
func New(text Text, args ...any) Message {
	return Message{Text: text, Args: args}
}

// MarshalText gives the message in English, as the API has it.
func (m Message) MarshalText() ([]byte, error) { return []byte(m.String()), nil }

// String gives the message in English.
func (m Message) String() string {
	if len(m.Args) == 0 {
		return string(m.Text)
	}
	return fmt.Sprintf(string(m.Text), m.Args...)
}
