package translate_test

import (
	"bytes"
	"encoding/json"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/stile-console/stile/internal/dialect"
	"github.com/stile-console/stile/internal/fault"
	"github.com/stile-console/stile/internal/sse"
)

func FuzzRequestReaders(f *testing.F) {
	for _, row := range carried {
		f.Add(row.request())
	}
	for _, row := range refused {
		f.Add(row.request())
	}
	f.Fuzz(func(t *testing.T, body string) {
		for _, client := range allAPIs {
			request, err := client.ReadRequest(dialect.Incoming{Path: client.path, Body: []byte(body)})
			if err != nil {
				continue
			}
			forwarded := bodyOf(request.Forward(client.target()))
			require.True(t, json.Valid([]byte(forwarded)), forwarded)
			for _, upstream := range allAPIs {
				written, err := client.translate(body, upstream)
				if err != nil {
					require.True(t, fault.Is(err, fault.CodeInvalid), err)
					continue
				}
				require.True(t, json.Valid(written.Outgoing.Body[0]), "%s to %s", client, upstream)
			}
		}
	})
}

// FuzzAnswerReaders takes one event's data a line.
func FuzzAnswerReaders(f *testing.F) {
	for _, row := range oddStreams {
		f.Add([]byte(row.events))
	}
	f.Fuzz(func(t *testing.T, events []byte) {
		requireValid := func(event sse.Event) {
			require.True(t, json.Valid(event.Data) || string(event.Data) == "[DONE]", string(event.Raw))
		}
		for _, upstream := range allAPIs {
			for _, client := range allAPIs {
				streamed := upstream.newAnswer(t, client.NewWriter(dialect.Heading{}, requireValid))
				reply := &dialect.Reply{}
				whole := upstream.newAnswer(t, reply)
				for line := range bytes.Lines(events) {
					streamed.ReadEvent(sse.Event{Data: line})
					whole.ReadEvent(sse.Event{Data: line})
				}
				whole.ReadReply(events)
				streamed.Close()
				streamed.End(dialect.Usage{})
				whole.Close()
				whole.End(dialect.Usage{})
				require.True(t, json.Valid(client.WriteReply(reply)))
			}
		}
	})
}
