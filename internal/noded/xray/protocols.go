package xray

import (
	"fmt"

	xnet "github.com/xtls/xray-core/common/net"
	xprotocol "github.com/xtls/xray-core/common/protocol"
	"github.com/xtls/xray-core/proxy/hysteria"
	hysteriaaccount "github.com/xtls/xray-core/proxy/hysteria/account"
	"github.com/xtls/xray-core/proxy/shadowsocks"
	"github.com/xtls/xray-core/proxy/trojan"
	"github.com/xtls/xray-core/proxy/vless"
	vlessinbound "github.com/xtls/xray-core/proxy/vless/inbound"
	"github.com/xtls/xray-core/proxy/vmess"
	vmessinbound "github.com/xtls/xray-core/proxy/vmess/inbound"

	"github.com/stile-console/stile/internal/nodesync"
)

// protocol is what differs between the proxy protocols.
type protocol struct {
	// config is of a type that is registered with xray-core.
	config           any
	account          func(uuid string) xprotocol.AsAccount
	overTCP, overUDP bool
}

var classicCiphers = map[string]shadowsocks.CipherType{
	"aes-128-gcm":            shadowsocks.CipherType_AES_128_GCM,
	"aes-256-gcm":            shadowsocks.CipherType_AES_256_GCM,
	"chacha20-ietf-poly1305": shadowsocks.CipherType_CHACHA20_POLY1305,
}

func protocolOf(endpoint nodesync.Endpoint) (protocol, error) {
	switch endpoint.Protocol {
	case "vless":
		account := func(uuid string) xprotocol.AsAccount { return &vless.Account{Id: uuid, Flow: endpoint.Flow} }
		return protocol{config: &vlessinbound.Config{}, account: account, overTCP: true}, nil
	case "vmess":
		account := func(uuid string) xprotocol.AsAccount { return &vmess.Account{Id: uuid} }
		return protocol{config: &vmessinbound.Config{}, account: account, overTCP: true}, nil
	case "trojan":
		account := func(uuid string) xprotocol.AsAccount { return &trojan.Account{Password: uuid} }
		return protocol{config: &trojan.ServerConfig{}, account: account, overTCP: true}, nil
	case "hysteria2":
		account := func(uuid string) xprotocol.AsAccount { return &hysteriaaccount.Account{Auth: uuid} }
		return protocol{config: &hysteria.ServerConfig{}, account: account, overUDP: true}, nil
	case "shadowsocks":
		return shadowsocksOf(endpoint), nil
	default:
		return protocol{}, fmt.Errorf("this version of stile-node cannot run the protocol %q", endpoint.Protocol)
	}
}

func shadowsocksOf(endpoint nodesync.Endpoint) protocol {
	cipher, isClassic := classicCiphers[endpoint.Cipher]
	if !isClassic {
		config := &shadowsocks2022Config{cipher: endpoint.Cipher, serverKey: endpoint.ServerKey}
		return protocol{config: config, overTCP: true, overUDP: true}
	}
	config := &shadowsocks.ServerConfig{Network: []xnet.Network{xnet.Network_TCP, xnet.Network_UDP}}
	account := func(uuid string) xprotocol.AsAccount { return &shadowsocks.Account{Password: uuid, CipherType: cipher} }
	return protocol{config: config, account: account, overTCP: true, overUDP: true}
}
