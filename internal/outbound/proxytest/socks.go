package proxytest

import (
	"bufio"
	"encoding/binary"
	"io"
	"net"
	"net/netip"
	"slices"
)

// These are from RFC 1928 and RFC 1929.
const (
	socksVersion    = 5
	passwordVersion = 1
	passwordMethod  = 2
	noMethod        = 0xff
	addressIPv4     = 1
	succeeded       = 0
	notAllowed      = 2
)

func (p *Proxy) serveSOCKS(client net.Conn, reader *bufio.Reader) {
	// After a failed read or write the rest is zeros, which end in a refusal.
	read := func(count byte) []byte {
		data := make([]byte, count)
		_, _ = io.ReadFull(reader, data)
		return data
	}
	readCounted := func() []byte { return read(read(1)[0]) }
	write := func(data ...byte) { _, _ = client.Write(data) }

	read(1)
	if !slices.Contains(readCounted(), passwordMethod) {
		write(socksVersion, noMethod)
		return
	}
	write(socksVersion, passwordMethod)

	read(1)
	user := string(readCounted())
	password := string(readCounted())
	if user != User || password != Password {
		write(passwordVersion, notAllowed)
		return
	}
	write(passwordVersion, succeeded)

	request := read(10)
	target := netip.AddrPortFrom(netip.AddrFrom4([4]byte(request[4:8])), binary.BigEndian.Uint16(request[8:]))
	if request[3] != addressIPv4 || target.String() != p.target {
		write(socksVersion, notAllowed, 0, addressIPv4, 0, 0, 0, 0, 0, 0)
		return
	}
	write(socksVersion, succeeded, 0, addressIPv4, 0, 0, 0, 0, 0, 0)
	p.tunnel(client, reader)
}
