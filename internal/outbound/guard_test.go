package outbound_test

import (
	"net"
	"net/netip"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/stile-console/stile/internal/outbound"
)

func TestAddressCheck(t *testing.T) {
	allow, err := outbound.ParseNetworks("10.1.0.0/16, 192.168.0.7")
	require.NoError(t, err)
	guard := outbound.Guard{Allow: allow, Setting: "THE_SETTING"}
	for _, address := range []string{"203.0.113.9", "2001:db8::1", "10.1.2.3", "::ffff:10.1.2.3", "192.168.0.7"} {
		require.NoError(t, guard.CheckAddress(netip.MustParseAddr(address)), address)
	}
	for _, address := range []string{
		"127.0.0.1", "::1", "::", "0.0.0.0", "10.2.0.1", "172.16.0.1", "192.168.0.8", "169.254.1.1", "100.64.0.1",
		"fe80::1%eth0", "fd00::1", "::ffff:127.0.0.1", "64:ff9b::7f00:1", "224.0.0.1", "255.255.255.255",
	} {
		require.ErrorContains(t, guard.CheckAddress(netip.MustParseAddr(address)), "THE_SETTING", address)
	}
}

func TestDialerChecksTheAddressItConnectsTo(t *testing.T) {
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	require.NoError(t, err)
	defer listener.Close()

	_, err = outbound.Guard{}.Dialer().DialContext(t.Context(), "tcp", listener.Addr().String())
	require.ErrorContains(t, err, "private address")

	allowed := outbound.Guard{Allow: outbound.Networks{netip.MustParsePrefix("127.0.0.0/8")}}
	connection, err := allowed.Dialer().DialContext(t.Context(), "tcp", listener.Addr().String())
	require.NoError(t, err)
	require.NoError(t, connection.Close())
}

func TestURLCheck(t *testing.T) {
	clean, err := outbound.Guard{}.CheckURL(t.Context(), "url", " HTTPS://203.0.113.9/v1/ ")
	require.NoError(t, err)
	require.Equal(t, "https://203.0.113.9/v1", clean)
	for _, text := range []string{"", "ftp://203.0.113.9", "https://a:b@203.0.113.9", "https://203.0.113.9?key=1", "http://localhost:1", "http://[::1]"} {
		_, err := outbound.Guard{}.CheckURL(t.Context(), "url", text)
		require.Error(t, err, text)
	}
}
