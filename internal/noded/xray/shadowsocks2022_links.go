package xray

import (
	"errors"
	"net"
	"time"

	singbuf "github.com/sagernet/sing/common/buf"
	"github.com/sagernet/sing/common/bufio"
	"github.com/sagernet/sing/common/metadata"
	"github.com/sagernet/sing/common/network"
	"github.com/xtls/xray-core/common/buf"
	"github.com/xtls/xray-core/common/bytespool"
	xnet "github.com/xtls/xray-core/common/net"
	"github.com/xtls/xray-core/common/singbridge"
)

const (
	// streamChunk is how much of a stream is moved at once. The library makes a system call for each write,
	// and its first one must be below 64 KiB.
	streamChunk = 32 << 10
	drainTime   = 100 * time.Millisecond
)

// streamReader reads a decrypted connection into xray-core's buffers.
type streamReader struct{ client net.Conn }

func (r streamReader) ReadMultiBuffer() (buf.MultiBuffer, error) {
	chunk := buf.NewWithSize(streamChunk)
	_, err := chunk.ReadFrom(r.client)
	return buf.MultiBuffer{chunk}, err
}

// streamWriter joins xray-core's small buffers into few writes.
type streamWriter struct{ client net.Conn }

func (w streamWriter) WriteMultiBuffer(data buf.MultiBuffer) error {
	chunk := bytespool.Alloc(streamChunk)
	defer bytespool.Free(chunk)
	for !data.IsEmpty() {
		var size int
		data, size = buf.SplitBytes(data, chunk[:streamChunk])
		if _, err := w.client.Write(chunk[:size]); err != nil {
			buf.ReleaseMulti(data)
			return err
		}
	}
	return nil
}

// packetLink turns a decrypted UDP session into xray-core's buffers and back.
type packetLink struct{ client network.PacketConn }

func (l packetLink) ReadMultiBuffer() (buf.MultiBuffer, error) {
	datagram := buf.New()
	packet := singbuf.With(datagram.Extend(buf.Size))
	target, err := l.client.ReadPacket(packet)
	if err != nil {
		datagram.Release()
		return nil, err
	}
	datagram.Resize(0, int32(packet.Len()))
	datagram.UDP = new(singbridge.ToDestination(target, xnet.Network_UDP))
	return buf.MultiBuffer{datagram}, nil
}

func (l packetLink) WriteMultiBuffer(datagrams buf.MultiBuffer) error {
	defer buf.ReleaseMulti(datagrams)
	for _, datagram := range datagrams {
		packet := singbuf.As(datagram.Bytes()).ToOwned()
		if _, err := bufio.WritePacketBuffer(l.client, packet, singbridge.ToSocksaddr(*datagram.UDP)); err != nil {
			return err
		}
	}
	return nil
}

// drain drops what is still arriving. The library waits for ever on a session whose queue is full.
func (l packetLink) drain() {
	_ = l.client.SetReadDeadline(time.Now().Add(drainTime)) // A session's deadline cannot fail.
	_ = buf.Copy(l, buf.Discard)
}

// replySocket is where the library writes encrypted datagrams. It never reads there.
type replySocket struct{ net.Conn }

func (replySocket) ReadPacket(*singbuf.Buffer) (metadata.Socksaddr, error) {
	return metadata.Socksaddr{}, errors.ErrUnsupported
}

func (s replySocket) WritePacket(packet *singbuf.Buffer, _ metadata.Socksaddr) error {
	defer packet.Release()
	_, err := s.Write(packet.Bytes())
	return err
}
