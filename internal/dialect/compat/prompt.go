package compat

import (
	"net/http"

	"github.com/stile-console/stile/internal/dialect"
)

// Message is a turn that has only text.
type Message struct {
	Role    dialect.Speaker `json:"role"`
	Content string          `json:"content"`
}

// MessagesOf gives a prompt's turns.
func MessagesOf(prompt dialect.Prompt) []Message {
	messages := make([]Message, len(prompt.Messages))
	for i, message := range prompt.Messages {
		messages[i] = Message{Role: message.Speaker, Content: message.Text}
	}
	return messages
}

// Post addresses the body that was written for a prompt.
func (e Endpoint) Post(prompt dialect.Prompt, body []byte) dialect.Incoming {
	header := http.Header{}
	if prompt.Session != "" {
		header.Set(plainSessionHeader, prompt.Session)
	}
	return dialect.Incoming{Path: e.Route(), Header: header, Body: body}
}
