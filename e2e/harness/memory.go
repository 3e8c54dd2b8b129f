package harness

import (
	"fmt"
	"os"
	"strings"
)

// MemoryOf reads a figure of a process in bytes: VmRSS is what is resident now, and VmHWM the most there has been. Only Linux tells.
func MemoryOf(pid int, figure string) (bytes int64, known bool) {
	status, _ := os.ReadFile(fmt.Sprintf("/proc/%d/status", pid)) // A missing file has no figure.
	_, rest, _ := strings.Cut(string(status), figure+":")
	_, err := fmt.Sscan(rest, &bytes)
	return bytes << 10, err == nil
}
