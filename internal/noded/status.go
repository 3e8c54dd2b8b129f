package noded

import (
	"fmt"
	"os"
	"runtime"

	"github.com/stile-console/stile/internal/nodesync"
)

func (f *follower) status() *nodesync.Status {
	f.endpoints.renewCertificates()
	return &nodesync.Status{
		Version:   f.Version,
		Load:      loadAverage(),
		Cores:     runtime.NumCPU(),
		DiskError: f.journal.diskError(),
		Endpoints: f.endpoints.statuses(),
		Online:    f.gate.Online(),
	}
}

// loadAverage is nil on a system that does not tell.
func loadAverage() *float64 {
	text, err := os.ReadFile("/proc/loadavg")
	if err != nil {
		return nil
	}
	var load float64
	if _, err := fmt.Sscan(string(text), &load); err != nil {
		return nil
	}
	return &load
}
