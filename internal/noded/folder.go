package noded

import (
	"bytes"
	"crypto/sha256"
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"log/slog"
	"os"
	"path/filepath"
	"regexp"

	"github.com/gofrs/flock"
	"github.com/natefinch/atomic"
)

var halfWritten = regexp.MustCompile(`^(orders|traffic)\.json\d+$`)

// folder is the data folder, which one daemon has to itself.
type folder struct {
	lock            *flock.Flock
	orders, traffic stateFile
}

// stateFile is a JSON file that is replaced whole.
type stateFile struct {
	path string
	log  *slog.Logger
	// saved is the hash of what the file holds.
	saved   [sha256.Size]byte
	failure error
}

func openFolder(path string, log *slog.Logger) (*folder, error) {
	if err := os.MkdirAll(path, 0o700); err != nil {
		return nil, fmt.Errorf("make the data folder: %w", err)
	}
	lock := flock.New(filepath.Join(path, "lock"))
	locked, err := lock.TryLock()
	if err != nil {
		return nil, fmt.Errorf("lock the data folder: %w", err)
	}
	if !locked {
		return nil, fmt.Errorf("another stile-node is using %s; stop it, or give this one its own --data-dir", path)
	}
	removeHalfWritten(path)
	return &folder{
		lock:    lock,
		orders:  stateFile{path: filepath.Join(path, "orders.json"), log: log},
		traffic: stateFile{path: filepath.Join(path, "traffic.json"), log: log},
	}, nil
}

func (f *folder) close() {
	_ = f.lock.Unlock() // The process is ending, which unlocks it anyway.
}

// load gives the zero value for a file that is missing. A damaged one is put aside, so that the node still starts.
func load[T any](file *stateFile) T {
	var value, none T
	text, err := os.ReadFile(file.path)
	if errors.Is(err, fs.ErrNotExist) {
		return none
	}
	if err == nil {
		err = json.Unmarshal(text, &value)
	}
	if err != nil {
		aside := file.path + ".damaged"
		file.log.Error("cannot read a file; starting without it", "kept_as", aside,
			"error", errors.Join(err, os.Rename(file.path, aside)))
		return none
	}
	return value
}

// save keeps its failure for the node's page, since a full disk must not stop the node.
func save[T any](file *stateFile, value T) {
	text, err := json.Marshal(value)
	hash := sha256.Sum256(text)
	if err == nil && hash == file.saved && file.failure == nil {
		return
	}
	if err == nil {
		err = writeDurably(file.path, text)
	}
	if err != nil && file.failure == nil {
		file.log.Error("cannot write to the data folder", "error", err)
		// After a restart, the older file would count bytes twice, or serve someone who has been cut.
		_ = os.Remove(file.path)
	}
	file.saved, file.failure = hash, err
}

// writeDurably replaces a file whole, with mode 0600, so that a power cut does not bring the old one back.
func writeDurably(path string, content []byte) error {
	if err := atomic.WriteFile(path, bytes.NewReader(content)); err != nil {
		return err
	}
	parent, err := os.Open(filepath.Dir(path))
	if err != nil {
		return err
	}
	_ = parent.Sync() // Not every file system can, and the file is in place.
	return parent.Close()
}

// removeHalfWritten clears what a killed daemon was writing.
func removeHalfWritten(path string) {
	entries, _ := os.ReadDir(path) // Leftovers only take up room.
	for _, entry := range entries {
		if halfWritten.MatchString(entry.Name()) {
			_ = os.Remove(filepath.Join(path, entry.Name()))
		}
	}
}
