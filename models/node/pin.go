package node

import (
	"context"
	"crypto/sha256"
	"crypto/x509"
	"encoding/base64"
	"encoding/hex"
	"encoding/pem"
	"regexp"
	"strings"

	"github.com/stile-console/stile/internal/fault"
	"github.com/stile-console/stile/models/audit"
	"github.com/stile-console/stile/models/db"
)

// hashDressing is what openssl and browsers print around the digits of a hash.
var hashDressing = regexp.MustCompile(`^sha-?256\s*fingerprint\s*=|[\s:-]`)

// SelfSigned reports an endpoint whose clients do not ask that an authority signed its certificate.
func (s Settings) SelfSigned() bool { return s.AllowInsecure || s.CertificateSHA256 != "" }

// SkipsChecking reports links that say allowInsecure, which Xray clients refuse.
func (s Settings) SkipsChecking() bool { return s.AllowInsecure && s.CertificateSHA256 == "" }

func certificateDigits(text string) string {
	return hashDressing.ReplaceAllString(strings.ToLower(trimPasted(text)), "")
}

// takePin settles the spelling of both hashes. That of the key means nothing without the certificate's.
func (s *Settings) takePin(certificateSHA256, publicKeySHA256 string) error {
	s.CertificateSHA256, s.PublicKeySHA256 = "", ""
	digits := certificateDigits(certificateSHA256)
	if digits == "" {
		return nil
	}
	if hash, err := hex.DecodeString(digits); err != nil || len(hash) != sha256.Size {
		return fault.Invalid("settings.certificate_sha256", "A certificate's SHA-256 is 64 hex digits.")
	}
	s.CertificateSHA256 = digits
	encoded := strings.TrimPrefix(trimPasted(publicKeySHA256), "sha256//")
	if encoded == "" {
		return nil
	}
	hash, err := base64.RawURLEncoding.DecodeString(toRawURLBase64.Replace(encoded))
	if err != nil || len(hash) != sha256.Size {
		return fault.Invalid("settings.public_key_sha256", "A public key's SHA-256 is 32 bytes in base64.")
	}
	s.PublicKeySHA256 = base64.StdEncoding.EncodeToString(hash)
	return nil
}

// pinOf gives both hashes of the first certificate in a PEM text, which in a chain is the server's own.
func pinOf(text string) (certificateSHA256, publicKeySHA256 string, err error) {
	var lines []string
	for line := range strings.Lines(trimPasted(text)) {
		lines = append(lines, strings.TrimSpace(line))
	}
	block, rest := pem.Decode([]byte(strings.Join(lines, "\n")))
	for ; block != nil; block, rest = pem.Decode(rest) {
		if certificate, err := x509.ParseCertificate(block.Bytes); err == nil {
			whole := sha256.Sum256(certificate.Raw)
			key := sha256.Sum256(certificate.RawSubjectPublicKeyInfo)
			return hex.EncodeToString(whole[:]), base64.StdEncoding.EncodeToString(key[:]), nil
		}
	}
	return "", "", fault.Invalid("settings.certificate", "Paste the certificate with its BEGIN and END lines.")
}

// PinCertificate stores the hashes that a node's daemon reports for one of its endpoints. Two empty ones clear the pin.
// It does nothing for an endpoint that is gone or takes no pin, and costs no query when nothing differs.
func (s *Store) PinCertificate(
	ctx context.Context, nodeID, endpointID int64, certificateSHA256, publicKeySHA256 string,
) error {
	var pin Settings
	if err := pin.takePin(certificateSHA256, publicKeySHA256); err != nil {
		return err
	}
	if pin.CertificateSHA256 == "" && publicKeySHA256 != "" {
		return fault.Invalid("settings.certificate_sha256", "A certificate's SHA-256 is 64 hex digits.")
	}
	catalog, err := s.Catalog(ctx)
	if err != nil {
		return err
	}
	if known, _ := catalog.Endpoint(endpointID); known.NodeID != nodeID || !known.Settings.lacksPin(pin) {
		return nil
	}
	return s.db.Write(ctx, func(tx *db.Tx) error {
		stored, err := db.First[Endpoint](tx.Locked().Where("id = ? AND node_id = ?", endpointID, nodeID))
		if err != nil || stored == nil || !stored.Settings.lacksPin(pin) {
			return err
		}
		tx.Touch(Topic)
		_, err = audit.Edit(tx, "endpoint.pin_certificate", endpointID, func(endpoint *Endpoint) error {
			endpoint.Settings.CertificateSHA256 = pin.CertificateSHA256
			endpoint.Settings.PublicKeySHA256 = pin.PublicKeySHA256
			return db.NextVersion(&endpoint.Version, nil)
		})
		return err
	})
}

// lacksPin reports settings that take a pin, and hold another than this one.
func (s Settings) lacksPin(pin Settings) bool {
	differs := s.CertificateSHA256 != pin.CertificateSHA256 || s.PublicKeySHA256 != pin.PublicKeySHA256
	return s.Security == TLS && !s.SkipPin && differs
}
