// Package secret makes random tokens, hashes them for look-up, and encrypts what must be read back.
package secret

import (
	"crypto/aes"
	"crypto/cipher"
	"crypto/hkdf"
	"crypto/hmac"
	"crypto/rand"
	"crypto/sha256"
	"crypto/subtle"
	"encoding/base64"
	"encoding/hex"
	"errors"
	"fmt"
	"strings"
	"unicode/utf8"
)

// MinKeyLength is the shortest secret key, in characters.
const MinKeyLength = 32

// ErrWrongKey means that a value was sealed with another key, or damaged.
var ErrWrongKey = errors.New("the stored secret does not open with this secret key")

// Sealed is an encrypted value, safe to store.
type Sealed string

// Box encrypts with AES-256-GCM under a key derived from the secret key.
type Box struct {
	root []byte
	aead cipher.AEAD
}

// NewBox makes the box for a secret key.
func NewBox(key string) (*Box, error) {
	if utf8.RuneCountInString(key) < MinKeyLength {
		return nil, fmt.Errorf("the secret key needs %d or more characters", MinKeyLength)
	}
	root, err := hkdf.Extract(sha256.New, []byte(key), []byte("stile"))
	if err != nil {
		return nil, err
	}
	box := &Box{root: root}
	block, err := aes.NewCipher(box.Derive("seal"))
	if err != nil {
		return nil, err
	}
	box.aead, err = cipher.NewGCMWithRandomNonce(block)
	return box, err
}

// Derive gives 32 secret bytes that stay the same for a purpose and a secret key.
func (b *Box) Derive(purpose string) []byte {
	mac := hmac.New(sha256.New, b.root)
	mac.Write([]byte(purpose))
	return mac.Sum(nil)
}

// Seal encrypts a value.
func (b *Box) Seal(plain string) Sealed {
	return Sealed(base64.RawStdEncoding.EncodeToString(b.aead.Seal(nil, nil, []byte(plain), nil)))
}

// Open decrypts a value. The empty value opens to the empty string.
func (b *Box) Open(sealed Sealed) (string, error) {
	if sealed == "" {
		return "", nil
	}
	data, err := base64.RawStdEncoding.DecodeString(string(sealed))
	if err != nil {
		return "", ErrWrongKey
	}
	plain, err := b.aead.Open(nil, nil, data, nil)
	if err != nil {
		return "", ErrWrongKey
	}
	return string(plain), nil
}

// Token gives 40 random lower-case letters and digits: 200 bits, safe in a URL.
func Token() string {
	return strings.ToLower(rand.Text() + rand.Text())[:40]
}

// Hash gives the 64 hex digits under which a random token is stored.
func Hash(token string) string {
	sum := sha256.Sum256([]byte(token))
	return hex.EncodeToString(sum[:])
}

// Equal compares two secrets in constant time.
func Equal(a, b string) bool {
	return subtle.ConstantTimeCompare([]byte(Hash(a)), []byte(Hash(b))) == 1
}
