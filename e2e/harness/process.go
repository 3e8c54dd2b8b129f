package harness

import (
	"bytes"
	"os/exec"
	"path/filepath"
	"regexp"
	"sync"
	"syscall"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/stile-console/stile/models/db/dbtest"
)

// Process is a command that runs in the background until the test ends.
type Process struct {
	t       testing.TB
	command *exec.Cmd
	exited  chan struct{}
	err     error

	mutex  sync.Mutex
	output bytes.Buffer
}

// Spawn starts a command in the background.
func (s *Server) Spawn(arguments ...string) *Process {
	s.t.Helper()
	return Spawn(s.t, s.Command(arguments...))
}

// Spawn starts any program in the background.
func Spawn(t testing.TB, command *exec.Cmd) *Process {
	t.Helper()
	p := &Process{t: t, command: command, exited: make(chan struct{})}
	dbtest.DieWithParent(command)
	p.command.Stdout, p.command.Stderr = p, p
	require.NoError(t, p.command.Start())
	go func() {
		p.err = p.command.Wait()
		close(p.exited)
	}()
	t.Cleanup(func() {
		p.Kill()
		if output := p.Output(); t.Failed() {
			t.Logf("%s printed:\n%s", filepath.Base(command.Path), output[max(0, len(output)-3000):])
		}
	})
	return p
}

func (p *Process) Write(data []byte) (int, error) {
	p.mutex.Lock()
	defer p.mutex.Unlock()
	return p.output.Write(data)
}

// Output gives all that the process has printed and logged.
func (p *Process) Output() string {
	p.mutex.Lock()
	defer p.mutex.Unlock()
	return p.output.String()
}

// PID gives the process's id.
func (p *Process) PID() int { return p.command.Process.Pid }

// Await waits until the output matches a pattern, and gives its last group.
func (p *Process) Await(pattern string) string {
	p.t.Helper()
	expression := regexp.MustCompile(pattern)
	for deadline, ended := time.After(Patience), false; ; {
		if match := expression.FindStringSubmatch(p.Output()); match != nil {
			return match[len(match)-1]
		}
		require.False(p.t, ended, "the process never printed %s", pattern)
		select {
		case <-p.exited:
			ended = true
		case <-deadline:
			ended = true
		case <-time.After(10 * time.Millisecond):
		}
	}
}

// Terminate sends SIGTERM, and does not wait.
func (p *Process) Terminate() { require.NoError(p.t, p.command.Process.Signal(syscall.SIGTERM)) }

// Wait waits for the end, and gives the error of a non-zero exit.
func (p *Process) Wait() error {
	p.t.Helper()
	select {
	case <-p.exited:
	case <-time.After(Patience):
		require.FailNow(p.t, "the process did not end")
	}
	return p.err
}

// Stop ends the process gracefully, and requires a clean exit.
func (p *Process) Stop() {
	p.t.Helper()
	p.Terminate()
	require.NoError(p.t, p.Wait())
}

// Kill is kill -9.
func (p *Process) Kill() {
	_ = p.command.Process.Kill() // It may have gone already.
	<-p.exited
}
