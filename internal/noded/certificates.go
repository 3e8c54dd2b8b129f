package noded

import (
	"crypto/ecdsa"
	"crypto/elliptic"
	"crypto/rand"
	"crypto/sha256"
	"crypto/tls"
	"crypto/x509"
	"crypto/x509/pkix"
	"encoding/base64"
	"encoding/hex"
	"encoding/pem"
	"errors"
	"fmt"
	"io/fs"
	"net"
	"net/url"
	"os"
	"path/filepath"
	"time"

	"github.com/stile-console/stile/internal/noded/xray"
	"github.com/stile-console/stile/internal/nodesync"
)

// selfSignedYears is long, because a new certificate breaks every link that pins the old one.
const selfSignedYears = 20

// certificates is a folder with NAME.crt and NAME.key for each server name.
type certificates string

type certificate struct {
	xray.KeyPair
	pin nodesync.Pin
}

// of reads an endpoint's certificate, after making one if there is none. It gives the zero value without TLS.
func (c certificates) of(endpoint nodesync.Endpoint) (certificate, error) {
	if endpoint.Security != "tls" {
		return certificate{}, nil
	}
	base := filepath.Join(string(c), url.PathEscape(endpoint.ServerName))
	// A link that leads nowhere is the operator's, and is not written over.
	if isMissing(base+".crt") && isMissing(base+".key") {
		if err := selfSign(base, endpoint.ServerName); err != nil {
			return certificate{}, err
		}
	}
	chain, err := os.ReadFile(base + ".crt")
	if err != nil {
		return certificate{}, err
	}
	key, err := os.ReadFile(base + ".key")
	if err != nil {
		return certificate{}, err
	}
	pair, err := tls.X509KeyPair(chain, key)
	if err != nil {
		return certificate{}, fmt.Errorf("%s.crt and .key: %w", base, err)
	}
	keys := xray.KeyPair{Certificate: string(chain), Key: string(key)}
	return certificate{KeyPair: keys, pin: pinOf(pair, endpoint.ServerName, nil)}, nil
}

func isMissing(path string) bool {
	_, err := os.Lstat(path)
	return errors.Is(err, fs.ErrNotExist)
}

// pinOf is zero for a certificate that clients trust by themselves, since a pin would not survive its renewal.
// Nil authorities are the system's.
func pinOf(pair tls.Certificate, serverName string, authorities *x509.CertPool) nodesync.Pin {
	leaf, intermediates := pair.Leaf, x509.NewCertPool()
	for _, encoded := range pair.Certificate[1:] {
		if intermediate, err := x509.ParseCertificate(encoded); err == nil {
			intermediates.AddCert(intermediate)
		}
	}
	// It is judged as of its start, so that it does not turn into a pinned one when it expires.
	options := x509.VerifyOptions{
		DNSName: serverName, Roots: authorities, Intermediates: intermediates, CurrentTime: leaf.NotBefore,
	}
	if _, err := leaf.Verify(options); err == nil {
		return nodesync.Pin{}
	}
	whole, publicKey := sha256.Sum256(leaf.Raw), sha256.Sum256(leaf.RawSubjectPublicKeyInfo)
	return nodesync.Pin{Certificate: hex.EncodeToString(whole[:]), PublicKey: base64.StdEncoding.EncodeToString(publicKey[:])}
}

func selfSign(base, serverName string) error {
	key, err := ecdsa.GenerateKey(elliptic.P256(), rand.Reader)
	if err != nil {
		return err
	}
	template := &x509.Certificate{
		Subject:     pkix.Name{CommonName: serverName},
		NotBefore:   time.Now().AddDate(0, 0, -1),
		NotAfter:    time.Now().AddDate(selfSignedYears, 0, 0),
		KeyUsage:    x509.KeyUsageDigitalSignature,
		ExtKeyUsage: []x509.ExtKeyUsage{x509.ExtKeyUsageServerAuth},
	}
	if address := net.ParseIP(serverName); address != nil {
		template.IPAddresses = []net.IP{address}
	} else {
		template.DNSNames = []string{serverName}
	}
	signed, err := x509.CreateCertificate(rand.Reader, template, template, key.Public(), key)
	if err != nil {
		return err
	}
	encodedKey, err := x509.MarshalPKCS8PrivateKey(key)
	if err != nil {
		return err
	}
	if err := os.MkdirAll(filepath.Dir(base), 0o700); err != nil {
		return err
	}
	if err := writePEM(base+".key", "PRIVATE KEY", encodedKey); err != nil {
		return err
	}
	if err := writePEM(base+".crt", "CERTIFICATE", signed); err != nil {
		// A key alone would pass for the operator's.
		return errors.Join(err, os.Remove(base+".key"))
	}
	return nil
}

func writePEM(path, kind string, content []byte) error {
	return writeDurably(path, pem.EncodeToMemory(&pem.Block{Type: kind, Bytes: content}))
}
