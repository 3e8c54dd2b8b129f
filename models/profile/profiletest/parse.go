// Package profiletest reads subscriptions back as clients do. It shares no code with what writes them.
package profiletest

import (
	"encoding/base64"
	"slices"
	"strconv"
	"strings"

	"github.com/stretchr/testify/require"
)

// Formats names every format.
var Formats = []string{"raw", "base64", "clash", "sing-box"}

// Server is what a client needs to connect to one entry. What does not apply is empty.
type Server struct {
	Name, Protocol, Host string
	Port                 int
	// Secret is the uuid or the password.
	Secret, Cipher, Flow                 string
	Network, Path, HostHeader            string
	ServerName, PublicKey, ShortID, Obfs string
	// Insecure is set for a client that checks neither the certificate's authority nor a pin.
	Insecure bool
	// Mode is that of XHTTP, and Fingerprint the browser to imitate.
	Mode, Fingerprint string
	// CertificateSHA256 is the pin of links and Clash, in hex. PublicKeySHA256 is sing-box's, in base64.
	CertificateSHA256, PublicKeySHA256 string
	// HopPorts is spelt as in a link: "20000-30000,40000".
	HopPorts string
	// UpMbps and DownMbps are the client's own, and are not in links.
	UpMbps, DownMbps int
}

// Parse reads a subscription, and fails on what a client would reject. The result is never nil.
func Parse(t require.TestingT, format, body string) []Server {
	switch format {
	case "clash":
		return parseClash(t, body)
	case "sing-box":
		return parseSingBox(t, body)
	case "base64":
		body = decode(t, base64.StdEncoding, body)
	}
	servers := []Server{}
	for line := range strings.Lines(body) {
		servers = append(servers, parseLink(t, strings.TrimSuffix(line, "\n")))
	}
	return servers
}

func decode(t require.TestingT, encoding *base64.Encoding, text string) string {
	data, err := encoding.DecodeString(text)
	require.NoError(t, err)
	return string(data)
}

func number(t require.TestingT, text string) int {
	value, err := strconv.Atoi(text)
	require.NoError(t, err)
	return value
}

// requireSelects checks that one of the groups lists every entry in order, that they list nothing unknown,
// and that no name is repeated or one that is taken.
func requireSelects(t require.TestingT, groups [][]string, servers []Server, taken ...string) {
	var names []string
	for _, server := range servers {
		require.NotContains(t, taken, server.Name)
		taken = append(taken, server.Name)
		names = append(names, server.Name)
	}
	selected := len(servers) == 0
	for _, members := range groups {
		require.NotEmpty(t, members)
		require.Subset(t, taken, members)
		entries := slices.DeleteFunc(members, func(member string) bool { return !slices.Contains(names, member) })
		selected = selected || slices.Equal(entries, names)
	}
	require.True(t, selected, "no group lists every entry")
}
