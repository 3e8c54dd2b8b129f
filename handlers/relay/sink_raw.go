package relay

import (
	"errors"
	"maps"

	"github.com/stile-console/stile/models/relay"
)

// Raw gives no length, so a client has the reply whole only once the handler has returned.
func (s *sink) Raw(contentType string, data []byte) error {
	if !s.sentRaw {
		s.sentRaw = true
		header := s.c.Response().Header()
		maps.Copy(header, s.upstreamHeader)
		header.Set("Content-Type", contentType)
		header.Set("X-Accel-Buffering", "no")
	}
	if err := s.write(data); err != nil {
		return err
	}
	if err := s.c.Flush(); err != nil {
		return relay.ErrCallerGone
	}
	return nil
}

// endRaw cuts the connection after a failure, so that half a reply does not pass for all of it.
func (s *sink) endRaw(err error) error {
	if err == nil || errors.Is(err, relay.ErrCallerGone) {
		return err
	}
	_ = s.c.FaultOf(err) // It logs what is not a fault.
	return relay.ErrCallerGone
}
