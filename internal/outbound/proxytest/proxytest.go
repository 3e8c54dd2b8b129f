// Package proxytest starts small, real proxies on loopback. They want a password, and reach only one server.
package proxytest

import (
	"bufio"
	"encoding/base64"
	"fmt"
	"io"
	"net"
	"net/http"
	"net/url"
	"sync/atomic"
	"testing"

	"github.com/stretchr/testify/require"
)

// The only credentials that a proxy takes.
const (
	User     = "ann"
	Password = "proxy-p@ss/secret"
)

// Proxy is a running proxy.
type Proxy struct {
	// URL has the credentials in it.
	URL *url.URL
	// Accepted counts all connections from clients, and Open those that are not closed yet.
	Accepted, Open atomic.Int64

	target string
}

// Start starts an http or a socks5 proxy that leads to a host and port, until the test ends.
func Start(t testing.TB, scheme, target string) *Proxy {
	t.Helper()
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	require.NoError(t, err)
	t.Cleanup(func() { listener.Close() })
	address := &url.URL{Scheme: scheme, User: url.UserPassword(User, Password), Host: listener.Addr().String()}
	p := &Proxy{URL: address, target: target}
	go func() {
		for {
			client, err := listener.Accept()
			if err != nil {
				return
			}
			p.Accepted.Add(1)
			p.Open.Add(1)
			go p.serve(client, scheme)
		}
	}()
	return p
}

func (p *Proxy) serve(client net.Conn, scheme string) {
	defer p.Open.Add(-1)
	defer client.Close()
	reader := bufio.NewReader(client)
	if scheme == "socks5" {
		p.serveSOCKS(client, reader)
	} else {
		p.serveHTTP(client, reader)
	}
}

func (p *Proxy) serveHTTP(client net.Conn, reader *bufio.Reader) {
	credentials := "Basic " + base64.StdEncoding.EncodeToString([]byte(User+":"+Password))
	answer := func(status string) { fmt.Fprintf(client, "HTTP/1.1 %s\r\nContent-Length: 0\r\n\r\n", status) }
	for {
		request, err := http.ReadRequest(reader)
		switch {
		case err != nil:
		case request.Header.Get("Proxy-Authorization") != credentials:
			_, _ = io.Copy(io.Discard, request.Body) // Closing with bytes unread would reset the connection.
			answer("407 Proxy Authentication Required")
		case request.URL.Host != p.target:
			answer("403 Forbidden")
		case request.Method == http.MethodConnect:
			answer("200 OK")
			p.tunnel(client, reader)
		case p.forward(client, request) == nil:
			continue
		}
		return
	}
}

func (p *Proxy) forward(client net.Conn, request *http.Request) error {
	request.Header.Del("Proxy-Authorization")
	response, err := (&http.Transport{DisableKeepAlives: true}).RoundTrip(request)
	if err != nil {
		return err
	}
	defer response.Body.Close()
	response.Close = false
	return response.Write(client)
}

func (p *Proxy) tunnel(client net.Conn, fromClient io.Reader) {
	server, err := net.Dial("tcp", p.target)
	if err != nil {
		return
	}
	defer server.Close()
	// Either side's end, or its failure, ends the tunnel.
	go func() {
		_, _ = io.Copy(client, server)
		client.Close()
	}()
	_, _ = io.Copy(server, fromClient)
}
