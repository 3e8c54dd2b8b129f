package responses

import "encoding/json"

// item is one of a request's input or of a reply's output.
type item struct {
	Type      string          `json:"type"`
	ID        string          `json:"id,omitempty"`
	Status    string          `json:"status,omitempty"`
	Role      string          `json:"role,omitempty"`
	CallID    string          `json:"call_id,omitempty"`
	Namespace string          `json:"namespace,omitempty"`
	Name      string          `json:"name,omitempty"`
	Execution string          `json:"execution,omitempty"`
	Arguments json.RawMessage `json:"arguments,omitempty"`
	Input     *string         `json:"input,omitempty"`
	Output    output          `json:"output,omitempty"`
	Summary   parts           `json:"summary,omitzero"`
	Content   parts           `json:"content,omitzero"`
	Encrypted string          `json:"encrypted_content,omitempty"`
}

// output is plainText, or parts where there is media: some servers take only a string.
type output interface{ isOutput() }

type (
	plainText string
	parts     []part
)

func (plainText) isOutput() {}
func (parts) isOutput()     {}

type part struct {
	Type        string            `json:"type"`
	Text        *string           `json:"text,omitempty"`
	Annotations []json.RawMessage `json:"annotations,omitzero"`
	ImageURL    string            `json:"image_url,omitempty"`
	Detail      string            `json:"detail,omitempty"`
	FileName    string            `json:"filename,omitempty"`
	FileData    string            `json:"file_data,omitempty"`
	FileURL     string            `json:"file_url,omitempty"`
}

func textPart(kind, text string) part { return part{Type: kind, Text: &text} }

func outputText(text string) part {
	return part{Type: "output_text", Text: &text, Annotations: []json.RawMessage{}}
}
