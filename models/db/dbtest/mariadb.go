package dbtest

import (
	"database/sql"
	"errors"
	"fmt"
	"net"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"sync/atomic"
	"time"
)

const mariaDBStartTimeout = 90 * time.Second

// MariaDB is a throwaway server on loopback, with no passwords.
type MariaDB struct {
	directory string
	port      int
	options   []string
	process   *exec.Cmd
	exited    chan struct{}
	databases atomic.Int64
}

// StartMariaDB starts a server in a new temporary directory, with extra options for mariadbd.
func StartMariaDB(options ...string) (*MariaDB, error) {
	port, err := FreePort()
	if err != nil {
		return nil, err
	}
	directory, err := os.MkdirTemp("", "stile-mariadb-")
	if err != nil {
		return nil, err
	}
	server := &MariaDB{directory: directory, port: port, options: options}
	if err := server.Start(); err != nil {
		server.Remove()
		return nil, err
	}
	return server, nil
}

// Start starts the server, or starts it again after Kill, and waits until it answers.
func (m *MariaDB) Start() error {
	program, err := exec.LookPath("mariadbd")
	if err != nil {
		if program, err = exec.LookPath("/usr/sbin/mariadbd"); err != nil {
			return errors.New("the tests need mariadbd: apt-get install mariadb-server, or brew install mariadb")
		}
	}
	logPath := filepath.Join(m.directory, "server.log")
	arguments := append([]string{
		"--no-defaults", "--datadir=" + m.directory, "--tmpdir=" + m.directory, "--socket=" + filepath.Join(m.directory, "socket"),
		"--log-error=" + logPath, "--bind-address=127.0.0.1", "--port=" + strconv.Itoa(m.port), "--skip-grant-tables",
		"--skip-name-resolve", "--innodb-log-file-size=32M", "--max-connections=500",
	}, m.options...)
	if os.Geteuid() == 0 {
		arguments = append(arguments, "--user=root")
	}
	process, exited := exec.Command(program, arguments...), make(chan struct{})
	DieWithParent(process)
	if err := process.Start(); err != nil {
		return err
	}
	m.process, m.exited = process, exited
	go func() {
		_ = process.Wait() // It only ever ends by being killed.
		close(exited)
	}()
	for deadline := time.After(mariaDBStartTimeout); m.Exec("DO 1") != nil; {
		select {
		case <-time.After(50 * time.Millisecond):
			continue
		case <-exited:
		case <-deadline:
		}
		log, _ := os.ReadFile(logPath)
		return fmt.Errorf("mariadbd did not start:\n%s", log)
	}
	return nil
}

// Kill stops the server as a power cut would, and keeps its data.
func (m *MariaDB) Kill() {
	if m.process != nil {
		_ = m.process.Process.Kill() // It may have gone already.
		<-m.exited
	}
}

// Remove stops the server and deletes its data.
func (m *MariaDB) Remove() {
	m.Kill()
	_ = os.RemoveAll(m.directory) // A leftover in the temporary directory harms no test.
}

// NewDatabase makes a database with no tables, and gives its URL.
func (m *MariaDB) NewDatabase() (string, error) {
	name := fmt.Sprintf("stile_%d", m.databases.Add(1))
	return fmt.Sprintf("mysql://root@127.0.0.1:%d/%s", m.port, name), m.Exec("CREATE DATABASE " + name)
}

// Exec runs statements outside any database.
func (m *MariaDB) Exec(statements string) error {
	pool, err := sql.Open("mysql", fmt.Sprintf("root@tcp(127.0.0.1:%d)/?multiStatements=true", m.port))
	if err != nil {
		return err
	}
	_, err = pool.Exec(statements)
	return errors.Join(err, pool.Close())
}

// FreePort finds a TCP port on loopback that nothing listens on.
func FreePort() (int, error) {
	listener, err := net.ListenTCP("tcp", &net.TCPAddr{IP: net.IPv4(127, 0, 0, 1)})
	if err != nil {
		return 0, err
	}
	return listener.Addr().(*net.TCPAddr).Port, listener.Close()
}
