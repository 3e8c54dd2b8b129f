package hostname

import (
	"testing"

	"github.com/stretchr/testify/require"
)

func TestCleanSettlesSpelling(t *testing.T) {
	for host, want := range map[string]string{
		" Tokyo.Example.COM. ": "tokyo.example.com", "[2001:DB8::1]": "2001:db8::1", "::ffff:192.0.2.1": "192.0.2.1",
		"bücher.example": "xn--bcher-kva.example", "node_1.example": "node_1.example", "192。0。2。1": "192.0.2.1", "null": "null",
	} {
		require.NoError(t, Clean("host", &host))
		require.Equal(t, want, host)
	}
}

func TestCleanRefusesWhatIsNoHost(t *testing.T) {
	for _, host := range []string{"", "https://a.example", "a.example:443", "a b", "a@b", "a#b", "192.0.2.256", "0x7f", "fe80::1%eth0", "-a.example", "a..b"} {
		require.Error(t, Clean("host", &host), host)
	}
}
