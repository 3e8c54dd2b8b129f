package relay

import (
	"net/http"

	"github.com/stile-console/stile/internal/sse"
)

// Sink takes a reply to the caller. An error from it means that the caller has gone.
type Sink interface {
	// KeepAlive says that a stream is to come, so the caller may be sent pings while it waits.
	KeepAlive()
	// Header gives the upstream's headers for a reply that has not begun, in place of any given before.
	Header(header http.Header)
	// Event sends one event. More says that another follows at once, so flushing can wait.
	Event(event sse.Event, more bool) error
	// ClaimWhole ends the pings, so that Whole can follow. It reports false if they have begun a stream already.
	ClaimWhole() bool
	// Whole sends the JSON of a reply that is not streamed, or of an upstream's refusal.
	Whole(status int, body []byte) error
	// Raw sends the next bytes of a reply that is neither JSON nor events. ClaimWhole comes before it.
	Raw(contentType string, data []byte) error
}

// inProcess is part of a sink that has no connection.
type inProcess struct{}

func (inProcess) KeepAlive() {}

func (inProcess) Header(http.Header) {}

func (inProcess) ClaimWhole() bool { return true }

func (inProcess) Raw(string, []byte) error { return nil }
