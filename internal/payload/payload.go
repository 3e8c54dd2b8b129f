// Package payload holds the bodies of requests and replies with as little copying as it can.
package payload

import (
	"bytes"
	"errors"
	"io"
	"math/bits"
	"net"
	"net/http"
	"sync"
)

// Up to smallBytes, a body is not pooled, and is joined so that it leaves in one packet with its headers.
const smallBytes = 8 << 10

var errReleased = errors.New("the call has ended")

// pools keeps the memory of large bodies by powers of two. Getting it afresh for each call costs more than relaying it.
var pools [bits.UintSize]sync.Pool

// Buffer is a body's bytes, whose memory may belong to a pool.
type Buffer struct {
	// A transport may still be sending when a call ends, so reads and the release take turns.
	mutex sync.RWMutex
	data  []byte
	pool  *sync.Pool
}

// Of wraps bytes that belong to no pool.
func Of(data []byte) *Buffer { return &Buffer{data: data} }

// New gives a buffer of a length. Its bytes may be left from an earlier use, so fill all of it.
func New(length int) *Buffer {
	if length <= smallBytes {
		return Of(make([]byte, length))
	}
	size := bits.Len(uint(length - 1))
	pool := &pools[size]
	if data, found := pool.Get().(*[]byte); found {
		return &Buffer{data: (*data)[:length], pool: pool}
	}
	return &Buffer{data: make([]byte, length, 1<<size), pool: pool}
}

// Bytes is valid until Release.
func (b *Buffer) Bytes() []byte { return b.data }

// Release gives the memory back. It may be called again.
func (b *Buffer) Release() {
	b.mutex.Lock()
	defer b.mutex.Unlock()
	if b.pool != nil {
		b.pool.Put(new(b.data))
	}
	b.data = nil
	b.pool = nil
}

// Reader reads pieces, some of which lie within the buffer, and gives their length. It fails after Release.
func (b *Buffer) Reader(pieces [][]byte) (io.ReadCloser, int64) {
	var length int64
	for _, piece := range pieces {
		length += int64(len(piece))
	}
	if length <= smallBytes {
		return io.NopCloser(bytes.NewReader(bytes.Join(pieces, nil))), length
	}
	return io.NopCloser(&pieceReader{buffer: b, pieces: pieces}), length
}

type pieceReader struct {
	buffer *Buffer
	// pieces lets go of each one that has been read.
	pieces net.Buffers
}

func (r *pieceReader) Read(into []byte) (int, error) {
	r.buffer.mutex.RLock()
	defer r.buffer.mutex.RUnlock()
	if r.buffer.data == nil && len(r.pieces) > 0 {
		return 0, errReleased
	}
	return r.pieces.Read(into)
}

// ReadAll reads up to a limit. The length is an HTTP one, negative if unknown; a known one takes one allocation.
func ReadAll(source io.Reader, length, limit int64) ([]byte, error) {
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
