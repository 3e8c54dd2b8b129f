package relay

import (
	"bytes"
	"errors"
	"io"
	"net/http"
	"strings"

	"github.com/klauspost/compress/gzip"
	"github.com/klauspost/compress/zstd"

	"github.com/stile-console/stile/handlers/web"
	"github.com/stile-console/stile/internal/check"
	"github.com/stile-console/stile/internal/fault"
	"github.com/stile-console/stile/internal/payload"
	"github.com/stile-console/stile/models/relay"
)

// trustedLength is the most memory that a client gets before it has sent anything.
const trustedLength = 2 << 20

// unpacking bounds the memory that decompressors hold, by letting two run at a time.
var unpacking = make(chan struct{}, 2)

func readBody(c *web.Context) (*payload.Buffer, error) {
	c.ReceiveWithin(c.RelayTimeouts.Client)
	body, err := receive(c.Request())
	if _, tooLarge := errors.AsType[*http.MaxBytesError](err); tooLarge {
		return nil, err
	}
	if err != nil {
		return nil, fault.Invalid("", "The body broke off, or came too slowly.")
	}
	encoding := strings.ToLower(strings.TrimSpace(c.Request().Header.Get("Content-Encoding")))
	switch encoding {
	case "", "identity":
		return body, nil
	case "gzip", "x-gzip", "zstd":
		defer body.Release()
		return unpack(encoding, body.Bytes())
	default:
		return nil, fault.Invalid("", "The content encoding %q is not supported. Use gzip or zstd.", check.Clip(encoding, 40))
	}
}

func receive(request *http.Request) (*payload.Buffer, error) {
	if request.ContentLength < 0 || request.ContentLength > MaxBodyBytes {
		data, err := payload.ReadAll(request.Body, request.ContentLength, MaxBodyBytes)
		return payload.Of(data), err
	}
	length := int(request.ContentLength)
	head := payload.New(min(length, trustedLength))
	if _, err := io.ReadFull(request.Body, head.Bytes()); err != nil {
		return nil, err
	}
	if length <= trustedLength {
		return head, nil
	}
	defer head.Release()
	body := payload.New(length)
	copy(body.Bytes(), head.Bytes())
	_, err := io.ReadFull(request.Body, body.Bytes()[trustedLength:])
	return body, err
}

// unpack measures a body before it keeps any of it, so that a compression bomb costs no memory.
func unpack(encoding string, packed []byte) (*payload.Buffer, error) {
	unpacking <- struct{}{}
	defer func() { <-unpacking }()
	length, err := decompress(encoding, packed, io.Discard)
	if length > MaxBodyBytes || errors.Is(err, zstd.ErrWindowSizeExceeded) || errors.Is(err, zstd.ErrDecoderSizeExceeded) {
		return nil, relay.ErrBodyTooLarge
	}
	if err != nil {
		return nil, fault.Invalid("", "The body is not valid %s.", encoding)
	}
	body := payload.New(int(length))
	// Without its ReadFrom, which wants spare room, the buffer writes in place.
	inPlace := struct{ io.Writer }{bytes.NewBuffer(body.Bytes()[:0])}
	_, err = decompress(encoding, packed, inPlace)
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
	reader, err := zstd.NewReader(bytes.NewReader(packed),
		zstd.WithDecoderConcurrency(1), zstd.WithDecoderMaxWindow(MaxBodyBytes), zstd.WithDecoderMaxMemory(MaxBodyBytes))
	if err != nil {
		return 0, err
	}
	defer reader.Close()
	return io.Copy(into, io.LimitReader(reader, MaxBodyBytes+1))
}
