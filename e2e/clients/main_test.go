//go:build clients

// Package clients runs real coding agents against the real binary. Start it with make test-clients.
package clients

import (
	"testing"

	"github.com/stile-console/stile/e2e/harness"
)

func TestMain(m *testing.M) { harness.Main(m) }
