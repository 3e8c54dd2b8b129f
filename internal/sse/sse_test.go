package sse_test

import (
	"bytes"
	"io"
	"strings"
	"testing"
	"testing/iotest"

	"github.com/stretchr/testify/require"

	"github.com/stile-console/stile/internal/sse"
)

type parsed struct{ name, data string }

func readAll(source io.Reader, limit int) (events []parsed, raw []byte, err error) {
	for reader := sse.NewReader(source, limit); err == nil; {
		var event sse.Event
		event, err = reader.Next()
		raw = append(raw, event.Raw...)
		if event.Data != nil {
			events = append(events, parsed{event.Name, string(event.Data)})
		}
	}
	return events, raw, err
}

func TestReaderUnderstandsEveryFormOfLine(t *testing.T) {
	long := strings.Repeat("x", 3<<20)
	stream := "\ufeffdata: a\n\n: ping\n\nevent:b\r\ndata:{}\r\n\r\ndata: one\nid: 7\ndata:  two\n\ndata: " + long + "\n\ndata\n\ndata: cut"
	events, raw, err := readAll(strings.NewReader(stream), 4<<20)
	require.ErrorIs(t, err, io.EOF)
	require.Equal(t, []parsed{{"", "a"}, {"b", "{}"}, {"", "one\n two"}, {"", long}, {"", ""}, {"", "cut"}}, events)
	require.Equal(t, stream, string(raw))
}

func TestReaderRefusesAnEndlessEvent(t *testing.T) {
	_, _, err := readAll(strings.NewReader("data: "+strings.Repeat("x", 1<<20)), 10_000)
	require.ErrorIs(t, err, sse.ErrTooLong)
}

func TestReaderDoesNotWaitForMoreThanOneEvent(t *testing.T) {
	source, sink := io.Pipe()
	go func() { _, _ = sink.Write([]byte("data: a\r\n\r\ndata: b")) }()
	reader := sse.NewReader(source, 100)
	event, err := reader.Next()
	require.NoError(t, err)
	require.Equal(t, "a", string(event.Data))
	require.False(t, reader.Ready())
}

// FuzzReader holds the reader to losing no byte, and to the same events however the stream is cut into reads.
func FuzzReader(f *testing.F) {
	for _, seed := range []string{"", "\n", "data: a\n\n", "event: e\r\ndata:1\r\ndata:2\r\n\r\n:c\n\n\n\ndata", "\r\r\n\r\n", strings.Repeat("data: 12345\n", 500) + "\n"} {
		f.Add([]byte(seed))
	}
	f.Fuzz(func(t *testing.T, stream []byte) {
		whole, raw, err := readAll(bytes.NewReader(stream), len(stream))
		require.ErrorIs(t, err, io.EOF)
		require.Equal(t, string(stream), string(raw))
		dripped, raw, err := readAll(iotest.DataErrReader(iotest.OneByteReader(bytes.NewReader(stream))), len(stream))
		require.ErrorIs(t, err, io.EOF)
		require.Equal(t, string(stream), string(raw))
		require.Equal(t, whole, dripped)
	})
}
