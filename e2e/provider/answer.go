package provider

import (
	"net/http"
	"strings"
)

// CountedTokens answers every request to count tokens.
const CountedTokens = 4321

// Answer is what a model does in one turn, in this order.
type Answer struct {
	// Reasoning is signed by the fake, and sent only if the request would get it from the real API.
	Reasoning string
	Text      string
	Calls     []Call
	Stop      Stop
	Usage     Usage

	// Failure takes the place of the answer.
	Failure *Failure
	// LateFailure follows the text of a stream.
	LateFailure *Failure
	// BreaksOff ends a stream after its text, without a word.
	BreaksOff bool
}

// Call is a call of a tool. The fake makes up an ID if it has none.
type Call struct {
	Kind            ToolKind
	ID              string
	Namespace, Name string
	// Arguments is a JSON object, or the raw input of a custom tool.
	Arguments string
}

func (c Call) String() string {
	return strings.TrimPrefix(c.Namespace+"."+c.Name, ".") + " " + Canonical(c.Arguments)
}

// Stop is why an answer ended. One that has calls is Finished too.
type Stop string

const (
	Finished Stop = "finished"
	TooLong  Stop = "too long"
	Filtered Stop = "filtered"
)

// Usage counts tokens. Input includes both cache counts, and Output includes Reasoning.
type Usage struct {
	Input, CacheRead, CacheWrite int64
	Output, Reasoning            int64
}

// Uncached is the input that was neither read from a cache nor written to one.
func (u Usage) Uncached() int64 { return u.Input - u.CacheRead - u.CacheWrite }

// Failure is an error, which each fake words in its own shape.
type Failure struct {
	Status  int
	Message string
}

type errorName struct{ openAI, anthropic, gemini string }

var errorNames = map[int]errorName{
	http.StatusBadRequest:          {"invalid_request_error", "invalid_request_error", "INVALID_ARGUMENT"},
	http.StatusUnauthorized:        {"invalid_request_error", "authentication_error", "UNAUTHENTICATED"},
	http.StatusNotFound:            {"invalid_request_error", "not_found_error", "NOT_FOUND"},
	http.StatusTooManyRequests:     {"rate_limit_exceeded", "rate_limit_error", "RESOURCE_EXHAUSTED"},
	http.StatusInternalServerError: {"server_error", "api_error", "INTERNAL"},
}

func openAIFailure(f Failure) object {
	kind := errorNames[f.Status].openAI
	return object{"error": object{"message": f.Message, "type": kind, "param": nil, "code": nil}}
}

func anthropicFailure(f Failure) object {
	return object{"type": "error", "error": object{"type": errorNames[f.Status].anthropic, "message": f.Message}}
}

func geminiFailure(f Failure) object {
	return object{"error": object{"code": f.Status, "message": f.Message, "status": errorNames[f.Status].gemini}}
}
