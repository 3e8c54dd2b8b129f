package relay

import (
	"bytes"

	"github.com/stile-console/stile/internal/dialect"
	"github.com/stile-console/stile/internal/sse"
)

// withBareFailure makes an event of an error that stands in a stream with no data line, as Google sends it.
func withBareFailure(event sse.Event, upstream dialect.UpstreamSide) sse.Event {
	if event.Data != nil || !upstream.IsOwnError(event.Raw) {
		return event
	}
	return sse.New("", bytes.Map(dropLineEnding, event.Raw))
}

func dropLineEnding(letter rune) rune {
	if letter == '\r' || letter == '\n' {
		return -1
	}
	return letter
}
