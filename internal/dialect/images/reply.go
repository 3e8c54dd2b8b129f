package images

import (
	"strings"

	"github.com/tidwall/gjson"

	"github.com/stile-console/stile/internal/dialect"
	"github.com/stile-console/stile/internal/dialect/compat"
	"github.com/stile-console/stile/internal/dialect/job"
	"github.com/stile-console/stile/internal/dialect/jsonbody"
	"github.com/stile-console/stile/internal/sse"
)

const (
	// tokensPerPreview is what OpenAI bills for each partial image of a stream.
	tokensPerPreview = 100
	// maxNoticeBytes bounds an event that only tells of progress. A longer one is taken to hold a picture somewhere.
	maxNoticeBytes = 1024
)

func (Dialect) ReportsError(body []byte) bool {
	reply := jsonbody.View(body)
	return compat.HasError(reply) || countImages(reply) == 0
}

func (Dialect) MeterReply(meter *dialect.Meter, body []byte) {
	reply := jsonbody.View(body)
	meter.Details.Images = countImages(reply)
	meterUsage(meter, reply.Get("usage"))
}

func (Dialect) MeterEvent(meter *dialect.Meter, event sse.Event) dialect.Role {
	data, role := job.ReadEvent(meter, event)
	meterUsage(meter, data.Get("usage"))
	isPreview := strings.Contains(compat.TypeOf(event, data), "partial_image")
	if isImage(data) && !isPreview {
		meter.Details.Images++
	}
	if role != dialect.Output {
		return role
	}
	if !isImage(data) && countImages(data) == 0 && len(event.Data) <= maxNoticeBytes {
		return dialect.Opening
	}
	meter.Saw(tokensPerPreview * dialect.BytesPerToken)
	return role
}

// countImages leaves out the entries that stand for an image which failed.
func countImages(reply gjson.Result) int64 {
	var count int64
	for _, entry := range reply.Get("data").ForEach {
		if isImage(entry) {
			count++
		}
	}
	return count
}

func isImage(entry gjson.Result) bool {
	return entry.Get("b64_json").Str != "" || entry.Get("url").Str != ""
}

// meterUsage takes all output for image tokens, unless the usage says which are.
func meterUsage(meter *dialect.Meter, usage gjson.Result) {
	if !usage.IsObject() {
		return
	}
	job.MeterOutput(meter, usage)
	if meter.Details.OutputImage == 0 {
		meter.Details.OutputImage = meter.Tokens.Output
	}
}

// guessFromPreviews charges a stream for its partial images. Nothing tells the tokens of a finished one.
func guessFromPreviews(promptTokens int64) func(*dialect.Meter) dialect.Count {
	return func(meter *dialect.Meter) dialect.Count {
		if meter.Generated == 0 {
			return dialect.Count{}
		}
		previews := dialect.TokensIn(meter.Generated)
		return dialect.Count{
			Tokens:  dialect.Tokens{Input: promptTokens, Output: previews},
			Details: dialect.Details{Images: 1, OutputImage: previews},
		}
	}
}
