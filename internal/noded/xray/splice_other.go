//go:build !linux

package xray

import (
	"errors"
	"net"

	"github.com/stile-console/stile/internal/noded/gate"
)

// rawConnection is always nil, since only Linux can splice.
func (client) rawConnection() *net.TCPConn { return nil }

func spliceOn(*gate.Flow, *net.TCPConn, *net.TCPConn) error { return errors.ErrUnsupported }
