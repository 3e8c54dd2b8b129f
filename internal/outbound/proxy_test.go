package outbound

import (
	"crypto/tls"
	"crypto/x509"
	"io"
	"net"
	"net/http"
	"net/http/httptest"
	"net/netip"
	"net/url"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/stile-console/stile/internal/outbound/proxytest"
)

// secureTarget starts an HTTP/2 server on an address of loopback, which answers with the protocol's name.
func secureTarget(t *testing.T, host string) *httptest.Server {
	server := httptest.NewUnstartedServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		_, _ = io.WriteString(w, r.Proto)
	}))
	require.NoError(t, server.Listener.Close())
	var err error
	server.Listener, err = net.Listen("tcp", host+":0")
	if err != nil {
		t.Skipf("this system has no %s: %v", host, err)
	}
	server.EnableHTTP2 = true
	server.StartTLS()
	t.Cleanup(server.Close)
	return server
}

func proxiesTrusting(target *httptest.Server, allowed string, idle time.Duration) *Proxies {
	roots := x509.NewCertPool()
	roots.AddCert(target.Certificate())
	return &Proxies{
		Guard: Guard{Allow: Networks{netip.MustParsePrefix(allowed)}, Setting: "THE_SETTING"},
		NewTransport: func() *http.Transport {
			trust := &tls.Config{RootCAs: roots}
			return &http.Transport{TLSClientConfig: trust, ForceAttemptHTTP2: true, IdleConnTimeout: idle}
		},
	}
}

func getThrough(t *testing.T, proxies *Proxies, proxy *url.URL, address string) (string, error) {
	request, err := http.NewRequestWithContext(t.Context(), http.MethodGet, address, nil)
	require.NoError(t, err)
	response, err := proxies.RoundTrip(proxy, request)
	if err != nil {
		return "", err
	}
	defer response.Body.Close()
	body, err := io.ReadAll(response.Body)
	return string(body), err
}

func TestEachProxyKeepsItsOwnConnectionToTheSameHost(t *testing.T) {
	target := secureTarget(t, "127.0.0.1")
	proxies := proxiesTrusting(target, "127.0.0.0/8", time.Minute)
	started := []*proxytest.Proxy{
		proxytest.Start(t, "http", target.Listener.Addr().String()),
		proxytest.Start(t, "socks5", target.Listener.Addr().String()),
	}
	for range 3 {
		for _, proxy := range started {
			protocol, err := getThrough(t, proxies, proxy.URL, target.URL)
			require.NoError(t, err)
			require.Equal(t, "HTTP/2.0", protocol)
		}
	}
	for _, proxy := range started {
		assert.EqualValues(t, 1, proxy.Accepted.Load(), proxy.URL.Scheme)
	}
}

func TestAProxyIsReachedOverTLS(t *testing.T) {
	proxy := httptest.NewTLSServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		_, _ = io.WriteString(w, "asked for "+r.RequestURI)
	}))
	t.Cleanup(proxy.Close)
	target := httptest.NewServer(http.NotFoundHandler())
	t.Cleanup(target.Close)
	address, err := ParseProxy("proxy", proxy.URL)
	require.NoError(t, err)

	body, err := getThrough(t, proxiesTrusting(proxy, "127.0.0.0/8", time.Minute), address, target.URL+"/path")
	require.NoError(t, err)
	assert.Equal(t, "asked for "+target.URL+"/path", body)
}

func TestAProxyThatIsNoLongerUsedIsLetGo(t *testing.T) {
	target := secureTarget(t, "127.0.0.1")
	proxies := proxiesTrusting(target, "127.0.0.0/8", 50*time.Millisecond)
	old := proxytest.Start(t, "http", target.Listener.Addr().String())
	_, err := getThrough(t, proxies, old.URL, target.URL)
	require.NoError(t, err)
	require.Eventually(t, func() bool { return old.Open.Load() == 0 }, time.Minute, time.Millisecond)

	_, err = getThrough(t, proxies, proxytest.Start(t, "http", target.Listener.Addr().String()).URL, target.URL)
	require.NoError(t, err)
	assert.Len(t, proxies.pools, 1)
}

func TestTheGuardJudgesBothTheProxyAndItsTarget(t *testing.T) {
	target := secureTarget(t, "127.0.0.2")
	proxy := proxytest.Start(t, "http", target.Listener.Addr().String())
	for allowed, refused := range map[string]string{"127.0.0.1/32": "127.0.0.2", "127.0.0.2/32": "127.0.0.1"} {
		_, err := getThrough(t, proxiesTrusting(target, allowed, time.Minute), proxy.URL, target.URL)
		assert.ErrorContains(t, err, refused+" is a private address")
	}
	assert.Zero(t, proxy.Accepted.Load())
}

func TestARefusedTunnelNamesTheProxy(t *testing.T) {
	target := secureTarget(t, "127.0.0.1")
	stranger := *proxytest.Start(t, "http", target.Listener.Addr().String()).URL
	stranger.User = nil
	_, err := getThrough(t, proxiesTrusting(target, "127.0.0.0/8", time.Minute), &stranger, target.URL)
	assert.EqualError(t, err, "the proxy answered 407 Proxy Authentication Required")
}

func TestParseProxy(t *testing.T) {
	for typed, want := range map[string]string{
		" HTTP://proxy.example:3128/ ":        "http://proxy.example:3128",
		"socks5h://ann:p@ss@[2001:db8::1]:80": "socks5://ann:p%40ss@[2001:db8::1]:80",
		"https://proxy.example":               "https://proxy.example",
	} {
		proxy, err := ParseProxy("proxy", typed)
		require.NoError(t, err)
		assert.Equal(t, want, proxy.String())
	}
	for _, typed := range []string{
		"ann:hunter2@proxy.example:1080", "socks4://ann:hunter2@proxy.example", "http://ann:12#hunter2@proxy.example",
		"http://ann:hunter2%@proxy.example", "http://ann:hunter2@", "http://ann:hunter2@proxy.example:70000",
		"http://proxy.example/hunter2",
	} {
		_, err := ParseProxy("proxy", typed)
		require.Error(t, err, typed)
		assert.NotContains(t, err.Error(), "hunter2")
	}
}
