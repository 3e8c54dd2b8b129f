//go:build clients

// Package nodes runs stile-node and real proxy clients against the real console. Start it with make test-nodes.
package nodes

import (
	"sync"
	"testing"

	"github.com/stile-console/stile/e2e/harness"
)

func TestMain(m *testing.M) { harness.Main(m) }

var (
	nodeBinary = sync.OnceValues(func() (string, error) { return harness.BuildPackage("./cmd/stile-node", "stile-node") })
	// xrayBinary is Xray's own program, at the version that stile-node links.
	xrayBinary = sync.OnceValues(func() (string, error) { return harness.BuildPackage("github.com/xtls/xray-core/main", "xray") })
)
