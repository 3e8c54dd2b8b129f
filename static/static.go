// Package static embeds the browser's assets, and names each after its content so that it can be cached for good.
package static

import (
	"bytes"
	"compress/gzip"
	"crypto/sha256"
	"embed"
	"encoding/hex"
	"path"
	"strings"
	"sync"
)

//go:embed *.css *.js *.svg NOTICES.txt
var files embed.FS

// Asset is one file.
type Asset struct {
	ContentType string
	Data        []byte
	Gzipped     func() []byte
	// Name has the hash in it.
	Name string
}

// The system's own table of types may be wrong, and a browser then refuses the file.
var contentTypes = map[string]string{
	".css": "text/css; charset=utf-8", ".js": "text/javascript; charset=utf-8", ".svg": "image/svg+xml", ".txt": "text/plain; charset=utf-8",
}

// assets holds each file under both its names.
var assets = sync.OnceValue(func() map[string]*Asset {
	all := map[string]*Asset{}
	entries, _ := files.ReadDir(".") // Embedded files always read.
	for _, entry := range entries {
		data, _ := files.ReadFile(entry.Name())
		sum, extension := sha256.Sum256(data), path.Ext(entry.Name())
		asset := &Asset{
			ContentType: contentTypes[extension], Data: data, Gzipped: sync.OnceValue(func() []byte { return compress(data) }),
			Name: strings.TrimSuffix(entry.Name(), extension) + "." + hex.EncodeToString(sum[:5]) + extension,
		}
		all[entry.Name()], all[asset.Name] = asset, asset
	}
	return all
})

// Path gives the URL of a file.
func Path(name string) string { return "/static/" + assets()[name].Name }

// Find finds a file by its plain or its hashed name.
func Find(name string) (*Asset, bool) {
	asset, found := assets()[name]
	return asset, found
}

func compress(data []byte) []byte {
	var packed bytes.Buffer
	writer, _ := gzip.NewWriterLevel(&packed, gzip.BestCompression) // The level is valid, and a buffer takes every write.
	_, _ = writer.Write(data)
	_ = writer.Close()
	return packed.Bytes()
}
