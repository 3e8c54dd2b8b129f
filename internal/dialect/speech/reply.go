package speech

import (
	"maps"
	"mime"
	"regexp"
	"slices"

	"github.com/stile-console/stile/internal/dialect"
	"github.com/stile-console/stile/internal/dialect/job"
	"github.com/stile-console/stile/internal/sse"
)

const plainBytes = "application/octet-stream"

var (
	// soundType has no room for +xml, which a browser would take for a page.
	soundType = regexp.MustCompile(`^(audio/[a-z0-9.-]{1,40}|application/ogg)$`)
	// soundParameters are what a player needs for samples that have no header.
	soundParameters = []string{"rate", "channels", "codecs"}
)

// audioType is the job's RawType.
func audioType(declared string, head []byte) string {
	mediaType, parameters, _ := mime.ParseMediaType(declared) // A type that cannot be read is unknown.
	switch {
	case len(head) == 0 || job.IsPageOrJSON(head):
		return ""
	case soundType.MatchString(mediaType):
		maps.DeleteFunc(parameters, func(name, _ string) bool { return !slices.Contains(soundParameters, name) })
		return mime.FormatMediaType(mediaType, parameters)
	case job.IsText(head) || mediaType == "text/html":
		return ""
	default:
		return plainBytes
	}
}

// ReportsError is always true, since no JSON is audio.
func (Dialect) ReportsError([]byte) bool { return true }

// MeterReply has nothing to count, for the same reason.
func (Dialect) MeterReply(*dialect.Meter, []byte) {}

func (Dialect) MeterEvent(meter *dialect.Meter, event sse.Event) dialect.Role {
	data, role := job.ReadEvent(meter, event)
	if role == dialect.Output {
		meter.Saw(len(event.Data))
	}
	job.MeterOutput(meter, data.Get("usage"))
	meter.Details.OutputAudio = meter.Tokens.Output
	return role
}
