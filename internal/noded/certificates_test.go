package noded

import (
	"crypto/sha256"
	"crypto/tls"
	"crypto/x509"
	"encoding/hex"
	"os"
	"path/filepath"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/stile-console/stile/internal/nodesync"
)

func TestACertificateIsMadeOnceForEachNameAndStaysInItsFolder(t *testing.T) {
	folder := filepath.Join(t.TempDir(), "certificates")
	names := []string{"node.example.com", "192.0.2.1", "2001:db8::1", "../outside"}
	for _, name := range names {
		endpoint := nodesync.Endpoint{Security: "tls", ServerName: name}
		made, err := certificates(folder).of(endpoint)
		require.NoError(t, err)
		pair, err := tls.X509KeyPair([]byte(made.Certificate), []byte(made.Key))
		require.NoError(t, err)
		require.NoError(t, pair.Leaf.VerifyHostname(name))
		hash := sha256.Sum256(pair.Leaf.Raw)
		require.Equal(t, hex.EncodeToString(hash[:]), made.pin.Certificate)

		again, err := certificates(folder).of(endpoint)
		require.NoError(t, err)
		require.Equal(t, made, again)
	}
	files, err := os.ReadDir(folder)
	require.NoError(t, err)
	require.Len(t, files, 2*len(names))
}

func TestOnlyACertificateThatNoAuthoritySignedIsPinned(t *testing.T) {
	made, err := certificates(t.TempDir()).of(nodesync.Endpoint{Security: "tls", ServerName: "node.example.com"})
	require.NoError(t, err)
	pair, err := tls.X509KeyPair([]byte(made.Certificate), []byte(made.Key))
	require.NoError(t, err)
	authorities := x509.NewCertPool()
	authorities.AddCert(pair.Leaf)
	require.Zero(t, pinOf(pair, "node.example.com", authorities))
	require.Equal(t, made.pin, pinOf(pair, "another.example.com", authorities))
}

func TestALinkToAMissingCertificateIsNotWrittenOver(t *testing.T) {
	folder := t.TempDir()
	for _, name := range []string{"node.example.com.crt", "node.example.com.key"} {
		require.NoError(t, os.Symlink(filepath.Join(folder, "not yet issued"), filepath.Join(folder, name)))
	}
	_, err := certificates(folder).of(nodesync.Endpoint{Security: "tls", ServerName: "node.example.com"})
	require.ErrorIs(t, err, os.ErrNotExist)
}
