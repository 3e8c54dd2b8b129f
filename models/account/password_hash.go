package account

import (
	"crypto/rand"
	"crypto/subtle"
	"encoding/base64"
	"fmt"
	"strings"
	"unicode/utf8"

	"golang.org/x/crypto/argon2"
	"golang.org/x/crypto/bcrypt"

	"github.com/stile-console/stile/internal/fault"
)

const (
	minPasswordLength = 8
	maxPasswordLength = 256
	// parallelHashes bounds the memory that a burst of sign-ins can take.
	parallelHashes = 2
	// WellKnownPassword is one-api's default. It is too short to be set here, and an imported hash of it signs nobody in.
	WellKnownPassword = "123456"

	argonMemoryKiB = 19 * 1024
	argonPasses    = 2
	// The highest costs accepted in an imported hash.
	maxArgonMemoryKiB = 256 * 1024
	maxArgonPasses    = 16
	maxBcryptCost     = 16
)

var currentHashPrefix = fmt.Sprintf("$argon2id$v=19$m=%d,t=%d,p=1$", argonMemoryKiB, argonPasses)

func (s *Store) newPasswordHash(password string) (string, error) {
	if length := utf8.RuneCountInString(password); length < minPasswordLength || length > maxPasswordLength {
		return "", fault.Invalid("password", "A password needs %d to %d characters.", minPasswordLength, maxPasswordLength)
	}
	return s.hashPassword(password), nil
}

func (s *Store) hashPassword(password string) string {
	s.hashing <- struct{}{}
	defer func() { <-s.hashing }()
	salt := []byte(rand.Text()[:16])
	key := argon2.IDKey([]byte(password), salt, argonPasses, argonMemoryKiB, 1, 32)
	return currentHashPrefix + base64.RawStdEncoding.EncodeToString(salt) + "$" + base64.RawStdEncoding.EncodeToString(key)
}

// PasswordMatches checks a password against an Argon2id or bcrypt hash. With no hash it takes as long, and fails.
func (s *Store) PasswordMatches(hash, password string) bool {
	if hash == "" {
		s.hashPassword(password)
		return false
	}
	s.hashing <- struct{}{}
	defer func() { <-s.hashing }()
	if cost, err := bcrypt.Cost([]byte(hash)); err == nil {
		return cost <= maxBcryptCost && bcrypt.CompareHashAndPassword([]byte(hash), []byte(password)) == nil
	}
	return argonMatches(hash, password)
}

func argonMatches(hash, password string) bool {
	parts := strings.Split(hash, "$")
	if len(parts) != 6 || parts[1] != "argon2id" {
		return false
	}
	var memory, passes uint32
	var threads uint8
	_, err := fmt.Sscanf(parts[3], "m=%d,t=%d,p=%d", &memory, &passes, &threads)
	salt, saltErr := base64.RawStdEncoding.DecodeString(parts[4])
	want, keyErr := base64.RawStdEncoding.DecodeString(parts[5])
	if err != nil || saltErr != nil || keyErr != nil || len(want) < 16 ||
		memory > maxArgonMemoryKiB || passes == 0 || passes > maxArgonPasses || threads == 0 {
		return false
	}
	return subtle.ConstantTimeCompare(want, argon2.IDKey([]byte(password), salt, passes, memory, threads, uint32(len(want)))) == 1
}
