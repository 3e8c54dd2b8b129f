package transcriptions

import (
	"strconv"
	"strings"

	"github.com/tidwall/gjson"

	"github.com/stile-console/stile/internal/dialect"
	"github.com/stile-console/stile/internal/dialect/compat"
	"github.com/stile-console/stile/internal/dialect/job"
	"github.com/stile-console/stile/internal/dialect/jsonbody"
	"github.com/stile-console/stile/internal/sse"
)

// secondsPaths are where OpenAI and Mistral say what they bill, and then where a verbose reply has its length.
var secondsPaths = []string{"usage.seconds", "usage.prompt_audio_seconds", "duration"}

// textType gives the RawType of a transcript that is plain text. That of a silent recording may be empty.
func textType(mediaType string) func(string, []byte) string {
	return func(declared string, head []byte) string {
		isPage := strings.Contains(strings.ToLower(declared), "html")
		if isPage || job.IsPageOrJSON(head) || !job.IsText(head) || (len(head) == 0 && declared == "") {
			return ""
		}
		return mediaType + "; charset=utf-8"
	}
}

func (Dialect) ReportsError(body []byte) bool {
	reply := jsonbody.View(body)
	return compat.HasError(reply) || reply.Get("text").Type != gjson.String
}

func (Dialect) MeterReply(meter *dialect.Meter, body []byte) { meterUsage(meter, jsonbody.View(body)) }

func (Dialect) MeterEvent(meter *dialect.Meter, event sse.Event) dialect.Role {
	data, role := job.ReadEvent(meter, event)
	meterUsage(meter, data)
	if role != dialect.Output {
		return role
	}
	// vLLM sends the chunks of a chat, and a speaker's segment has a text in place of a delta.
	length := len(data.Get("delta").Str) + compat.TextLength(data)
	if length == 0 {
		return dialect.Opening
	}
	meter.Saw(length)
	return role
}

// meterUsage takes all input for audio, unless the usage says which is.
func meterUsage(meter *dialect.Meter, reply gjson.Result) {
	compat.MeterUsage(meter, reply.Get("usage"))
	meter.Tokens.Input = max(meter.Tokens.Input, meter.Total)
	if meter.Details.InputAudio == 0 {
		meter.Details.InputAudio = meter.Tokens.Input
	}
	for _, path := range secondsPaths {
		// Some servers give the number as a string.
		seconds, err := strconv.ParseFloat(reply.Get(path).String(), 64)
		if err == nil && seconds >= 0 {
			meter.Details.Seconds = max(meter.Details.Seconds, jsonbody.RoundCount(seconds), 1)
		}
		if err == nil && seconds > 0 {
			return
		}
	}
}
