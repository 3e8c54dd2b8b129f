package outbound

import (
	"context"
	"fmt"
	"net"
	"net/http"
	"net/url"
	"slices"
	"strconv"
	"strings"
	"sync"
	"time"

	"github.com/stile-console/stile/internal/fault"
)

var proxySchemes = []string{"http", "https", "socks5"}

// ParseProxy reads a proxy's URL. A refusal never quotes it, since it may hold a password.
func ParseProxy(field, text string) (*url.URL, error) {
	scheme, rest, _ := strings.Cut(strings.TrimSpace(text), "://")
	scheme = strings.ToLower(scheme)
	if scheme == "socks5h" {
		// The proxy looks the name up under either spelling.
		scheme = "socks5"
	}
	if !slices.Contains(proxySchemes, scheme) {
		return nil, fault.Invalid(field, "Enter a URL that starts with http://, https:// or socks5://.")
	}
	rest = strings.TrimRight(rest, "/")
	proxy, err := url.Parse(scheme + "://" + rest)
	if err != nil || strings.ContainsAny(rest, "/?#") || proxy.Hostname() == "" || !isPortOrEmpty(proxy.Port()) {
		return nil, fault.Invalid(field,
			"Write the proxy as scheme://host:port or scheme://user:password@host:port. "+
				"Percent-encode any special character in the password.")
	}
	return proxy, nil
}

func isPortOrEmpty(text string) bool {
	port, err := strconv.ParseUint(text, 10, 16)
	return text == "" || (err == nil && port > 0)
}

// Proxies sends requests through proxies, and keeps their connections.
//
// Each pair of a proxy and a target host has its own transport. A transport shares an HTTP/2 connection among all
// requests to a host, whatever their proxy, so one for all would send some the wrong way.
type Proxies struct {
	Guard Guard
	// NewTransport gives a transport that closes its idle connections after IdleConnTimeout.
	NewTransport func() *http.Transport

	mutex sync.Mutex
	pools map[proxyRoute]*proxyPool
}

type proxyRoute struct{ proxy, targetHost string }

type proxyPool struct {
	transport *http.Transport
	lastUsed  time.Time
}

// RoundTrip makes one request through a proxy. It follows no redirect.
func (p *Proxies) RoundTrip(proxy *url.URL, request *http.Request) (*http.Response, error) {
	response, err := p.transport(proxy, request.URL.Hostname()).RoundTrip(request)
	if err != nil {
		return nil, err
	}
	// Plain HTTP has no tunnel, so the proxy's refusal would pass for the target's.
	if response.StatusCode == http.StatusProxyAuthRequired {
		response.Body.Close()
		return nil, proxyRefusal(response.StatusCode)
	}
	return response, nil
}

func (p *Proxies) transport(proxy *url.URL, targetHost string) *http.Transport {
	p.mutex.Lock()
	defer p.mutex.Unlock()
	route := proxyRoute{proxy: proxy.String(), targetHost: targetHost}
	if p.pools == nil {
		p.pools = map[proxyRoute]*proxyPool{}
	}
	if p.pools[route] == nil {
		p.forgetUnused()
		p.pools[route] = &proxyPool{transport: p.newTransport(proxy, targetHost)}
	}
	p.pools[route].lastUsed = time.Now()
	return p.pools[route].transport
}

// forgetUnused keeps the pools from piling up as settings change. A request that still runs is not disturbed.
func (p *Proxies) forgetUnused() {
	for route, pool := range p.pools {
		if time.Since(pool.lastUsed) > pool.transport.IdleConnTimeout {
			pool.transport.CloseIdleConnections()
			delete(p.pools, route)
		}
	}
}

func (p *Proxies) newTransport(proxy *url.URL, targetHost string) *http.Transport {
	transport := p.NewTransport()
	transport.Proxy = http.ProxyURL(proxy)
	transport.DialContext = func(ctx context.Context, network, proxyAddress string) (net.Conn, error) {
		// The proxy dials the target, so the guard can judge that only by what its name means here.
		if err := p.Guard.CheckHost(ctx, targetHost); err != nil {
			return nil, err
		}
		return p.Guard.Dialer().DialContext(ctx, network, proxyAddress)
	}
	transport.OnProxyConnectResponse = checkTunnel
	return transport
}

func checkTunnel(_ context.Context, _ *url.URL, _ *http.Request, reply *http.Response) error {
	if reply.StatusCode != http.StatusOK {
		return proxyRefusal(reply.StatusCode)
	}
	return nil
}

func proxyRefusal(status int) error {
	return fmt.Errorf("the proxy answered %d %s", status, http.StatusText(status))
}
