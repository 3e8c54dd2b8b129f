// Package transcriptions is OpenAI's API that writes down what a recording says.
package transcriptions

import (
	"cmp"
	"slices"

	"github.com/stile-console/stile/internal/dialect"
	"github.com/stile-console/stile/internal/dialect/compat"
	"github.com/stile-console/stile/internal/dialect/formbody"
	"github.com/stile-console/stile/internal/dialect/job"
	"github.com/stile-console/stile/internal/fault"
	"github.com/stile-console/stile/internal/wav"
)

// Dialect is the dialect.Dialect of Transcriptions.
type Dialect struct{ job.Streams }

var _ dialect.Streamer = Dialect{}

var (
	endpoint = compat.Endpoint{Name: "transcriptions", Path: "/audio/transcriptions"}
	names    = job.NamesWith(`whisper([^a-z]|$)`, `transcribe`, `sensevoice`, `parakeet`)

	jsonFormats = []string{"json", "verbose_json", "diarized_json"}
	textTypes   = map[string]string{"text": "text/plain", "srt": "text/plain", "vtt": "text/vtt"}

	asJSON = &dialect.Alternative{
		Count: estimateOf(1),
		Advice: fault.Invalid("response_format",
			"A transcript in this format comes with no usage, which this model is priced by. "+
				"Ask for json, or for verbose_json, which has the times."),
	}
)

func (Dialect) API() dialect.API { return dialect.API{Name: endpoint.Name, Title: "Transcriptions"} }

func (Dialect) Routes() []string { return []string{endpoint.Route()} }

func (Dialect) IsMadeFor(model string) bool { return names.Fit(model) }

func (Dialect) ReadRequest(in dialect.Incoming) (*dialect.Request, error) {
	reading, err := job.ReadForm(endpoint, in)
	if err != nil {
		return nil, err
	}
	var seconds int64
	for _, recording := range reading.Form.Files("file") {
		seconds += secondsIn(recording)
	}
	if seconds == 0 {
		reading.Fail(fault.Invalid("file", "Send the recording as a file, with a filename."))
	}
	format := cmp.Or(reading.Text("response_format"), "json")
	reading.Streams = reading.Flag("stream")
	reading.Job = &dialect.Job{Slow: true, Format: format, Guess: guessFromText}
	switch {
	case slices.Contains(jsonFormats, format):
		estimate := estimateOf(seconds)
		reading.Estimate = estimate.Tokens
		reading.Expected = estimate.Details
	case textTypes[format] != "":
		reading.Job.RawType = textType(textTypes[format])
		reading.Job.Otherwise = asJSON
	default:
		reading.Fail(fault.Invalid("response_format", "Use json, verbose_json, diarized_json, text, srt or vtt."))
	}
	return reading.Finish()
}

// WriteRequest sends a second of silence, since a prompt cannot be heard.
func (Dialect) WriteRequest(_ *dialect.Prompt, to dialect.Target) (dialect.Outgoing, error) {
	recording := formbody.Part{Name: "file", Filename: "silence.wav", ContentType: "audio/wav", Content: wav.Silence(1)}
	return dialect.Outgoing{Path: endpoint.Path, Form: formbody.New(formbody.Field("model", to.Model), recording)}, nil
}
