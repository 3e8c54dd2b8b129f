package node

import (
	"crypto/ecdh"
	"crypto/rand"
	"encoding/base64"
	"encoding/hex"
	"encoding/json"
	"strings"

	"github.com/stile-console/stile/internal/fault"
	"github.com/stile-console/stile/internal/secret"
)

// toRawURLBase64 lets a key be given in any of the four spellings of base64.
var toRawURLBase64 = strings.NewReplacer("+", "-", "/", "_", "=", "")

// Keys are an endpoint's secrets.
type Keys struct {
	PrivateKey   string `json:"private_key,omitempty"`
	ServerKey    string `json:"server_key,omitempty"`
	ObfsPassword string `json:"obfs_password,omitempty"`
}

// Keys decrypts an endpoint's secrets.
func (s *Store) Keys(endpoint Endpoint) (Keys, error) {
	var keys Keys
	plain, err := s.box.Open(endpoint.Secrets)
	if err == nil && plain != "" {
		err = json.Unmarshal([]byte(plain), &keys)
	}
	return keys, err
}

// provideKeys keeps the keys that the settings still need, so that clients go on working, and makes the missing ones.
func (s *Store) provideKeys(endpoint *Endpoint, givenPrivateKey string) error {
	old, err := s.Keys(*endpoint)
	if err != nil {
		return err
	}
	var keys Keys
	if endpoint.Settings.Security == Reality {
		if given := strings.TrimSpace(givenPrivateKey); given != "" {
			old.PrivateKey = given
		}
		if keys.PrivateKey, endpoint.Settings.PublicKey, err = realityPair(old.PrivateKey); err != nil {
			return err
		}
	}
	if length := endpoint.Settings.KeyLength(); length > 0 {
		keys.ServerKey = old.ServerKey
		if len(keys.ServerKey) != base64.StdEncoding.EncodedLen(length) {
			keys.ServerKey = base64.StdEncoding.EncodeToString(randomBytes(length))
		}
	}
	if endpoint.Settings.Obfs != "" {
		if keys.ObfsPassword = old.ObfsPassword; keys.ObfsPassword == "" {
			keys.ObfsPassword = secret.Token()
		}
	}
	plain, err := json.Marshal(keys)
	endpoint.Secrets = s.box.Seal(string(plain))
	return err
}

// realityPair gives both halves of an X25519 key, which is new if private is empty.
func realityPair(private string) (privateKey, publicKey string, err error) {
	seed := randomBytes(32)
	// Clamped, as Xray's own keys are.
	seed[0], seed[31] = seed[0]&248, seed[31]&127|64
	if private != "" {
		seed, err = base64.RawURLEncoding.DecodeString(toRawURLBase64.Replace(private))
	}
	key, keyErr := ecdh.X25519().NewPrivateKey(seed)
	if err != nil || keyErr != nil {
		return "", "", fault.Invalid("settings.private_key", "A Reality private key is 32 bytes in base64.")
	}
	return base64.RawURLEncoding.EncodeToString(seed), base64.RawURLEncoding.EncodeToString(key.PublicKey().Bytes()), nil
}

func newShortID() string { return hex.EncodeToString(randomBytes(8)) }

func randomBytes(count int) []byte {
	data := make([]byte, count)
	rand.Read(data)
	return data
}
