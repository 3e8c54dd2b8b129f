// Package speech is OpenAI's API that reads a text aloud.
package speech

import (
	"math"
	"unicode/utf8"

	"github.com/stile-console/stile/internal/dialect"
	"github.com/stile-console/stile/internal/dialect/compat"
	"github.com/stile-console/stile/internal/dialect/job"
	"github.com/stile-console/stile/internal/dialect/jsonbody"
	"github.com/stile-console/stile/internal/fault"
)

// audioTokensPerByte follows from speech of 15 letters a second, and OpenAI's 1,250 tokens a minute.
const audioTokensPerByte = 1.4

// Dialect is the dialect.Dialect of Speech.
type Dialect struct{ job.Streams }

var _ dialect.Streamer = Dialect{}

var (
	endpoint = compat.Endpoint{Name: "speech", Path: "/audio/speech"}
	names    = job.NamesWith(`tts([^a-z]|$)`, `kokoro`, `cosyvoice`, `fish-speech`)

	asEvents = &dialect.Alternative{
		Count: dialect.Count{Tokens: dialect.Tokens{Input: 1, Output: 1}},
		Advice: fault.Invalid("stream_format",
			"This model is priced by the token, and plain audio comes with no count of them. Set this to \"sse\"."),
	}
)

func (Dialect) API() dialect.API { return dialect.API{Name: endpoint.Name, Title: "Speech"} }

func (Dialect) Routes() []string { return []string{endpoint.Route()} }

func (Dialect) IsMadeFor(model string) bool { return names.Fit(model) }

func (Dialect) ReadRequest(in dialect.Incoming) (*dialect.Request, error) {
	reading, err := job.ReadJSON(endpoint, in)
	if err != nil {
		return nil, err
	}
	input := reading.Text("input")
	reading.Require("input", input != "")
	estimate := estimateOf(input, reading.Text("instructions"))
	reading.Job = &dialect.Job{Slow: true, RawType: audioType, Guess: guessOnceHeard(estimate)}
	reading.Streams = reading.Text("stream_format") == "sse"
	if reading.Streams {
		reading.Estimate = estimate.Tokens
		reading.Expected = estimate.Details
	} else {
		reading.Expected.Characters = estimate.Details.Characters
		reading.Job.Otherwise = asEvents
	}
	return reading.Finish()
}

func estimateOf(input, instructions string) dialect.Count {
	audio := int64(math.Ceil(float64(len(input)) * audioTokensPerByte))
	return dialect.Count{
		Tokens:  dialect.Tokens{Input: dialect.TokensIn(len(input) + len(instructions)), Output: audio},
		Details: dialect.Details{Characters: int64(utf8.RuneCountInString(input)), OutputAudio: audio},
	}
}

// guessOnceHeard charges a stream by its text, once some of its audio has gone out.
func guessOnceHeard(estimate dialect.Count) func(*dialect.Meter) dialect.Count {
	return func(meter *dialect.Meter) dialect.Count {
		if meter.Generated == 0 {
			return dialect.Count{}
		}
		return estimate
	}
}

type request struct {
	Model string `json:"model"`
	Input string `json:"input"`
	Voice string `json:"voice"`
}

func (Dialect) WriteRequest(prompt *dialect.Prompt, to dialect.Target) (dialect.Outgoing, error) {
	return endpoint.Post(jsonbody.Encode(request{Model: to.Model, Input: prompt.Text(), Voice: "alloy"})), nil
}
