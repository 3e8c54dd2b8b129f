package relay

import (
	"bufio"
	"errors"
	"io"
	"net/http"
	"strings"

	"github.com/stile-console/stile/internal/payload"
	"github.com/stile-console/stile/models/ledger"
)

const (
	// headBytes is enough to tell audio from a page or an error.
	headBytes     = 512
	rawChunkBytes = 32 << 10
)

// raw handles the reply of a job that asked for audio or plain text.
func (a *attempt) raw() result {
	status := a.response.StatusCode
	source := bufio.NewReader(http.MaxBytesReader(nil, a.response.Body, maxReplyBytes))
	head, err := source.Peek(headBytes)
	if err != nil && !errors.Is(err, io.EOF) {
		return a.failed(status, "the reply broke off: "+a.explain(err))
	}
	contentType := a.request.Job.RawType(a.response.Header.Get("Content-Type"), head)
	switch {
	case contentType == "":
		return a.notRaw(source)
	case !a.canCharge():
		return a.withheld()
	case !a.Sink.ClaimWhole():
		return a.failed(status, errTooLate.Error())
	case strings.HasPrefix(contentType, "text/"):
		return a.rawText(contentType, source)
	default:
		return a.rawBytes(contentType, source)
	}
}

// notRaw judges a reply that is not what was asked for. Only JSON can be an answer, or say what went wrong.
func (a *attempt) notRaw(source io.Reader) result {
	tried := a.whole(source)
	if tried.problem == errNotJSON.Error() {
		return a.failed(tried.status, "the reply is not the audio or text that was asked for; check the base URL")
	}
	return tried
}

// rawText is scrubbed, since nothing tells a transcript from an error in plain words.
func (a *attempt) rawText(contentType string, source io.Reader) result {
	status := a.response.StatusCode
	text, err := payload.ReadAll(source, a.response.ContentLength, maxReplyBytes)
	if err != nil {
		return a.failed(status, "the reply broke off: "+a.explain(err))
	}
	send := func() error { return a.Sink.Raw(contentType, a.credential.Upstream.Redact(text)) }
	return result{status: status, meter: &a.meter, finish: send}
}

// rawBytes passes audio on as it comes, so that it can be played at once. No other upstream is tried after it.
func (a *attempt) rawBytes(contentType string, source io.Reader) result {
	status := a.response.StatusCode
	a.dropBody()
	chunk := make([]byte, rawChunkBytes)
	for {
		// The watchdog runs only during a read, so that a slow client does not count as a silent upstream.
		a.watchdog.Reset(a.relay.needs.Timeouts.Silence)
		count, err := source.Read(chunk)
		a.watchdog.Stop()
		if errors.Is(err, io.EOF) {
			send := func() error { return a.Sink.Raw(contentType, chunk[:count]) }
			return result{status: status, meter: &a.meter, finish: send}
		}
		if err != nil {
			tried := a.failed(status, "the reply broke off: "+a.explain(err))
			tried.ending = ledger.Broken
			tried.meter = &a.meter
			tried.finish = tell(errBroken)
			return tried
		}
		if a.Sink.Raw(contentType, chunk[:count]) != nil {
			return abandoned(status, &a.meter)
		}
	}
}
