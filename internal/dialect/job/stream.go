package job

import (
	"strings"

	"github.com/tidwall/gjson"

	"github.com/stile-console/stile/internal/dialect"
	"github.com/stile-console/stile/internal/dialect/compat"
	"github.com/stile-console/stile/internal/dialect/jsonbody"
	"github.com/stile-console/stile/internal/dialect/openai"
	"github.com/stile-console/stile/internal/sse"
)

// Streams is Dialect for a route whose reply may come as events.
type Streams struct{ Dialect }

// NewStream is for dialect.Streamer.
func (Streams) NewStream() dialect.StreamWriter { return openai.PlainStream }

// ReadEvent gives an event's data and its role. What is neither a failure nor the end is output.
func ReadEvent(meter *dialect.Meter, event sse.Event) (gjson.Result, dialect.Role) {
	if compat.IsDone(event.Data) {
		return gjson.Result{}, dialect.End
	}
	data := jsonbody.View(event.Data)
	kind := compat.TypeOf(event, data)
	switch {
	case kind == "error" || compat.HasError(data):
		return data, dialect.Failure
	case kind == "ping" || kind == "keepalive":
		return data, dialect.Ping
	case strings.HasSuffix(kind, ".done") || strings.HasSuffix(kind, ".completed"):
		// Some upstreams still send [DONE], for which some clients wait.
		meter.MayTrail = true
		return data, dialect.End
	default:
		return data, dialect.Output
	}
}
