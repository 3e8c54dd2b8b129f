package relay

import (
	"bytes"
	"errors"
	"io"
	"net/http"
	"strings"
	"time"

	"github.com/klauspost/compress/gzip"
	"github.com/klauspost/compress/zstd"

	"github.com/stile-console/stile/handlers/web"
	"github.com/stile-console/stile/internal/check"
	"github.com/stile-console/stile/internal/fault"
)

const (
	// MaxBodyBytes bounds a request, before and after decompression.
	MaxBodyBytes = 32 << 20
	// parallelUnpacks bounds the memory that decompressors hold.
	parallelUnpacks = 2
	// trustedLength is the most memory that a client gets before it has sent anything.
	trustedLength = 2 << 20
)

var errBodyTooLarge = &http.MaxBytesError{Limit: MaxBodyBytes}

func (r *Relay) readBody(c *web.Context) (*Body, error) {
	request := c.Request()
	// The server lifts the deadline once the body has been read. A recorder has none.
	_ = http.NewResponseController(c.Response().Writer).SetReadDeadline(time.Now().Add(r.Timeouts.Client))
	body, err := r.receive(request)
	if _, tooLarge := errors.AsType[*http.MaxBytesError](err); tooLarge {
		return nil, err
	} else if err != nil {
		return nil, fault.Invalid("", "The body broke off, or came too slowly.")
	}
	switch encoding := strings.ToLower(strings.TrimSpace(request.Header.Get("Content-Encoding"))); encoding {
	case "", "identity":
		return body, nil
	case "gzip", "x-gzip", "zstd":
		r.unpacking <- struct{}{}
		defer func() { <-r.unpacking }()
		defer body.release()
		return r.unpack(encoding, body.data)
	default:
		return nil, fault.Invalid("", "The content encoding %q is not supported. Use gzip or zstd.", check.Clip(encoding, 40))
	}
}

func (r *Relay) receive(request *http.Request) (*Body, error) {
	if request.ContentLength < 0 || request.ContentLength > MaxBodyBytes {
		data, err := readAll(request.Body, request.ContentLength, MaxBodyBytes)
		return &Body{data: data}, err
	}
	length := int(request.ContentLength)
	head := r.buffers.lend(min(length, trustedLength))
	if _, err := io.ReadFull(request.Body, head.data); err != nil || length <= trustedLength {
		return head, err
	}
	defer head.release()
	body := r.buffers.lend(length)
	_, err := io.ReadFull(request.Body, body.data[copy(body.data, head.data):])
	return body, err
}

// readAll reads up to a limit. A known length is read with one allocation.
func readAll(source io.Reader, length, limit int64) ([]byte, error) {
	if length > limit {
		return nil, &http.MaxBytesError{Limit: limit}
	}
	if length < 0 {
		return io.ReadAll(http.MaxBytesReader(nil, io.NopCloser(source), limit))
	}
	data := make([]byte, length)
	_, err := io.ReadFull(source, data)
	return data, err
}

// unpack measures a body before it keeps any of it, so that a compression bomb costs no memory.
func (r *Relay) unpack(encoding string, packed []byte) (*Body, error) {
	length, err := decompress(encoding, packed, io.Discard)
	if length > MaxBodyBytes || errors.Is(err, zstd.ErrWindowSizeExceeded) || errors.Is(err, zstd.ErrDecoderSizeExceeded) {
		return nil, errBodyTooLarge
	}
	if err != nil {
		return nil, fault.Invalid("", "The body is not valid %s.", encoding)
	}
	body := r.buffers.lend(int(length))
	// Without its ReadFrom, which wants spare room, the buffer writes in place.
	_, err = decompress(encoding, packed, struct{ io.Writer }{bytes.NewBuffer(body.data[:0])})
	return body, err
}

func decompress(encoding string, packed []byte, into io.Writer) (int64, error) {
	if encoding != "zstd" {
		reader, err := gzip.NewReader(bytes.NewReader(packed))
		if err != nil {
			return 0, err
		}
		return io.Copy(into, io.LimitReader(reader, MaxBodyBytes+1))
	}
	reader, err := zstd.NewReader(bytes.NewReader(packed), zstd.WithDecoderConcurrency(1), zstd.WithDecoderMaxWindow(MaxBodyBytes), zstd.WithDecoderMaxMemory(MaxBodyBytes))
	if err != nil {
		return 0, err
	}
	defer reader.Close()
	return io.Copy(into, io.LimitReader(reader, MaxBodyBytes+1))
}
