// Package translation drives the real binary with the official SDKs, from each AI API to a strict fake of each.
package translation

import (
	"runtime/debug"
	"testing"

	"github.com/stile-console/stile/e2e/harness"
)

func TestMain(m *testing.M) {
	// The SDKs decode by reflection, which makes much garbage and keeps little.
	debug.SetGCPercent(800)
	harness.Main(m)
}
