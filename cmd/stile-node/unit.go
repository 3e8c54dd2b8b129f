package main

import (
	"fmt"
	"strings"

	"github.com/stile-console/stile/internal/noded"
)

const (
	unitName        = "stile-node"
	unitPath        = "/etc/systemd/system/" + unitName + ".service"
	binaryPath      = "/usr/local/bin/stile-node"
	environmentPath = "/etc/stile-node.env"
)

// unitFrame runs as root, so that it reads certificates that only root may, but with no power beyond opening low ports.
const unitFrame = `[Unit]
Description=Stile node
Wants=network-online.target
After=network-online.target
StartLimitIntervalSec=0

[Service]
Type=exec
EnvironmentFile=%s
ExecStart=%s
Restart=always
RestartSec=2
LimitNOFILE=1048576
CapabilityBoundingSet=CAP_NET_BIND_SERVICE
NoNewPrivileges=yes
PrivateDevices=yes
ProtectControlGroups=yes
ProtectHome=read-only
ProtectKernelTunables=yes
ProtectSystem=strict
ReadWritePaths=%s
RestrictAddressFamilies=AF_INET AF_INET6 AF_NETLINK

[Install]
WantedBy=multi-user.target
`

func unitOf(config noded.Config) string {
	// A percent sign starts a specifier in a unit.
	dataDir := strings.ReplaceAll(quote(config.DataDir), "%", "%%")
	return fmt.Sprintf(unitFrame, environmentPath, binaryPath, dataDir)
}

// environmentOf holds the settings, which keeps the token out of the unit and of the list of processes.
func environmentOf(config noded.Config) string {
	var allowed []string
	for _, network := range config.Guard.Allow {
		allowed = append(allowed, network.String())
	}
	lines := []string{
		"STILE_NODE_URL=" + quote(config.Console.URL),
		"STILE_NODE_TOKEN=" + quote(config.Console.Token),
		"STILE_NODE_DATA_DIR=" + quote(config.DataDir),
		"STILE_NODE_ALLOW_PRIVATE=" + quote(strings.Join(allowed, ",")),
		"STILE_NODE_LISTEN=" + quote(config.Listen.String()),
	}
	return strings.Join(lines, "\n") + "\n"
}

// quote writes a value as systemd reads it, in a unit and in an environment file.
func quote(text string) string {
	return `"` + strings.NewReplacer(`\`, `\\`, `"`, `\"`).Replace(text) + `"`
}
