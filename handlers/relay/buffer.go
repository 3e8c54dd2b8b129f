package relay

import (
	"bytes"
	"errors"
	"io"
	"math/bits"
	"net"
	"sync"
)

// Up to smallBody, a body is not pooled, and is joined so that it leaves in one packet with its headers.
const smallBody = 8 << 10

var errReleased = errors.New("the call has ended")

// buffers keeps the memory of large bodies by powers of two. Getting it afresh for each call costs more than relaying it.
type buffers [bits.UintSize]sync.Pool

// Body is a request's bytes, which may be on loan from a pool.
type Body struct {
	// The transport may still be sending when a call ends, so reads and the release take turns.
	mutex sync.RWMutex
	data  []byte
	pool  *sync.Pool
}

func (b *buffers) lend(length int) *Body {
	if length <= smallBody {
		return &Body{data: make([]byte, length)}
	}
	size := bits.Len(uint(length - 1))
	if data, found := b[size].Get().(*[]byte); found {
		return &Body{data: (*data)[:length], pool: &b[size]}
	}
	return &Body{data: make([]byte, length, 1<<size), pool: &b[size]}
}

// release gives the memory back. It may be called again.
func (b *Body) release() {
	b.mutex.Lock()
	defer b.mutex.Unlock()
	if b.pool != nil {
		b.pool.Put(new(b.data))
	}
	b.data, b.pool = nil, nil
}

// reader reads pieces, some of which lie within the body, and gives their length.
func (b *Body) reader(pieces [][]byte) (io.ReadCloser, int64) {
	var length int64
	for _, piece := range pieces {
		length += int64(len(piece))
	}
	if length <= smallBody {
		return io.NopCloser(bytes.NewReader(bytes.Join(pieces, nil))), length
	}
	return io.NopCloser(&pieceReader{b, pieces}), length
}

type pieceReader struct {
	body *Body
	// pieces lets go of each one that has been read.
	pieces net.Buffers
}

func (r *pieceReader) Read(into []byte) (int, error) {
	r.body.mutex.RLock()
	defer r.body.mutex.RUnlock()
	if r.body.data == nil && len(r.pieces) > 0 {
		return 0, errReleased
	}
	return r.pieces.Read(into)
}
