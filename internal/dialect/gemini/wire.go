package gemini

import (
	"encoding/json"

	"github.com/stile-console/stile/internal/dialect"
)

const modelRole = "model"

// content is a turn of a request, or what a reply says.
type content struct {
	Role  string `json:"role,omitempty"`
	Parts []part `json:"parts"`
}

type part struct {
	Text      *string           `json:"text,omitempty"`
	Thought   bool              `json:"thought,omitempty"`
	Inline    *blob             `json:"inlineData,omitempty"`
	File      *fileData         `json:"fileData,omitempty"`
	Call      *functionCall     `json:"functionCall,omitempty"`
	Response  *functionResponse `json:"functionResponse,omitempty"`
	Signature string            `json:"thoughtSignature,omitempty"`
}

type blob struct {
	Type string `json:"mimeType"`
	Data string `json:"data"`
}

type fileData struct {
	Type string `json:"mimeType"`
	URI  string `json:"fileUri"`
}

type functionCall struct {
	ID        string          `json:"id,omitempty"`
	Name      string          `json:"name"`
	Arguments json.RawMessage `json:"args"`
}

type functionResponse struct {
	ID   string `json:"id,omitempty"`
	Name string `json:"name"`
	// Response has "output" or "error".
	Response map[string]string `json:"response"`
	Parts    []part            `json:"parts,omitempty"`
}

func textPart(text string) part { return part{Text: &text} }

func callPart(id, name, arguments string) part {
	return part{Call: &functionCall{ID: id, Name: name, Arguments: dialect.ArgumentsObject(arguments)}}
}
