// Package e2e tests the real binary, through Chromium, the official SDKs and the command line.
package e2e

import (
	"testing"

	"github.com/stile-console/stile/e2e/harness"
)

func TestMain(m *testing.M) { harness.Main(m) }
