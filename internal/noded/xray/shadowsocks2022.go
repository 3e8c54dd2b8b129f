package xray

import (
	"context"
	"encoding/base64"
	"net"
	"slices"
	"strings"

	"github.com/sagernet/sing-shadowsocks/shadowaead_2022"
	"github.com/sagernet/sing/common/auth"
	singbuf "github.com/sagernet/sing/common/buf"
	"github.com/sagernet/sing/common/metadata"
	"github.com/sagernet/sing/common/network"
	"github.com/xtls/xray-core/common"
	"github.com/xtls/xray-core/common/buf"
	xnet "github.com/xtls/xray-core/common/net"
	xprotocol "github.com/xtls/xray-core/common/protocol"
	"github.com/xtls/xray-core/common/session"
	"github.com/xtls/xray-core/common/singbridge"
	"github.com/xtls/xray-core/features/routing"
	"github.com/xtls/xray-core/transport"
	"github.com/xtls/xray-core/transport/internet/stat"

	"github.com/stile-console/stile/internal/noded/gate"
)

type shadowsocks2022Config struct{ cipher, serverKey string }

// shadowsocks2022 joins the library that xray-core uses for these ciphers to the dispatcher.
// xray-core's own joint knows users by their place in a list, so a removal can charge one user's bytes to another.
// It also derives every user's keys again for each user that is added.
type shadowsocks2022 struct {
	service   *shadowaead_2022.MultiService[string]
	keyLength int
	members   []gate.Member
}

func init() {
	common.Must(common.RegisterConfig((*shadowsocks2022Config)(nil), func(_ context.Context, given any) (any, error) {
		return newShadowsocks2022(given.(*shadowsocks2022Config))
	}))
}

func newShadowsocks2022(config *shadowsocks2022Config) (*shadowsocks2022, error) {
	key, err := base64.StdEncoding.DecodeString(config.serverKey)
	if err != nil {
		return nil, err
	}
	server := &shadowsocks2022{keyLength: len(key)}
	server.service, err = shadowaead_2022.NewMultiService[string](config.cipher, key, int64(udpIdle.Seconds()), server, nil)
	return server, err
}

// set gives each member the key that their link has: the first characters of their uuid.
func (s *shadowsocks2022) set(members []gate.Member) error {
	slices.SortFunc(members, func(a, b gate.Member) int { return strings.Compare(a.Login, b.Login) })
	if slices.Equal(members, s.members) {
		return nil
	}
	logins, keys := make([]string, len(members)), make([][]byte, len(members))
	for i, member := range members {
		logins[i] = member.Login
		keys[i] = []byte(member.UUID[:min(s.keyLength, len(member.UUID))])
	}
	if err := s.service.UpdateUsers(logins, keys); err != nil {
		return err
	}
	s.members = members
	return nil
}

func (*shadowsocks2022) Network() []xnet.Network {
	return []xnet.Network{xnet.Network_TCP, xnet.Network_UDP}
}

// Process takes a client's connection, or all the datagrams from one of its ports.
func (s *shadowsocks2022) Process(ctx context.Context, over xnet.Network, client stat.Connection, next routing.Dispatcher) error {
	ctx = session.ContextWithDispatcher(ctx, next)
	from := metadata.Metadata{Source: metadata.SocksaddrFromNet(client.RemoteAddr())}
	if over == xnet.Network_TCP {
		return s.service.NewConnection(ctx, client, from)
	}
	reader := buf.NewReader(client)
	for {
		datagrams, err := reader.ReadMultiBuffer()
		if err != nil {
			return err
		}
		for _, datagram := range datagrams {
			packet := singbuf.As(datagram.Bytes()).ToOwned()
			if s.service.NewPacket(ctx, replySocket{client}, packet, from) != nil {
				// Anyone can send a bad datagram in the client's name, so it ends nothing.
				packet.Release()
			}
		}
		buf.ReleaseMulti(datagrams)
	}
}

// NewConnection gets a TCP connection once the library knows its user and target.
func (*shadowsocks2022) NewConnection(ctx context.Context, client net.Conn, request metadata.Metadata) error {
	link := &transport.Link{Reader: streamReader{client}, Writer: streamWriter{client}}
	return dispatchSignedIn(ctx, singbridge.ToDestination(request.Destination, xnet.Network_TCP), link)
}

// NewPacketConnection is NewConnection for a UDP session.
func (*shadowsocks2022) NewPacketConnection(ctx context.Context, client network.PacketConn, request metadata.Metadata) error {
	packets := packetLink{client}
	defer packets.drain()
	link := &transport.Link{Reader: packets, Writer: packets}
	return dispatchSignedIn(ctx, singbridge.ToDestination(request.Destination, xnet.Network_UDP), link)
}

func (*shadowsocks2022) NewError(context.Context, error) {}

func dispatchSignedIn(ctx context.Context, target xnet.Destination, link *transport.Link) error {
	login, _ := auth.UserFromContext[string](ctx)
	// A copy, because the sessions from one port share the original.
	inbound := *session.InboundFromContext(ctx)
	inbound.User = &xprotocol.MemoryUser{Email: login}
	return session.DispatcherFromContext(ctx).DispatchLink(session.ContextWithInbound(ctx, &inbound), target, link)
}
