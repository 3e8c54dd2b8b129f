package account

import (
	"context"
	"strings"
	"unicode"

	"github.com/pquerna/otp/hotp"
	"github.com/pquerna/otp/totp"
	"golang.org/x/text/width"

	"github.com/stile-console/stile/internal/fault"
	"github.com/stile-console/stile/internal/secret"
	"github.com/stile-console/stile/models/db"
)

const (
	totpStepSeconds   = 30
	recoveryCodeCount = 10
)

// Enrolment is what an authenticator app needs.
type Enrolment struct {
	Secret string
	URL    string
}

type recoveryCode struct {
	UserID   int64  `gorm:"primaryKey"`
	CodeHash string `gorm:"primaryKey"`
}

// BeginTwoFactor makes a secret, which counts once ConfirmTwoFactor has seen a code from it.
func (s *Store) BeginTwoFactor(ctx context.Context, id int64, password, issuer string) (Enrolment, error) {
	if err := s.confirmPassword(ctx, id, password); err != nil {
		return Enrolment{}, err
	}
	return db.Make(ctx, s.db, func(tx *db.Tx) (enrolment Enrolment, err error) {
		_, err = edit(tx, id, "user.begin_two_factor", func(user *User) error {
			if user.TOTPEnabled {
				return fault.Conflict("Two-factor sign-in is already on.")
			}
			// A colon separates the issuer from the account in the app's label.
			key, err := totp.Generate(totp.GenerateOpts{Issuer: strings.ReplaceAll(issuer, ":", " "), AccountName: user.Username})
			if err == nil {
				enrolment, user.TOTPSecret = Enrolment{Secret: key.Secret(), URL: key.URL()}, s.box.Seal(key.Secret())
			}
			return err
		})
		return enrolment, err
	})
}

// ConfirmTwoFactor switches two-factor on, and gives the recovery codes. They are stored hashed.
func (s *Store) ConfirmTwoFactor(ctx context.Context, id int64, code string) ([]string, error) {
	codes := make([]string, recoveryCodeCount)
	rows := make([]recoveryCode, recoveryCodeCount)
	for i := range codes {
		token := secret.Token()[:16]
		codes[i], rows[i] = token[:4]+"-"+token[4:8]+"-"+token[8:12]+"-"+token[12:], recoveryCode{UserID: id, CodeHash: secret.Hash(token)}
	}
	return codes, s.db.Write(ctx, func(tx *db.Tx) error {
		_, err := edit(tx, id, "user.enable_two_factor", func(user *User) error {
			if user.TOTPEnabled {
				return fault.Conflict("Two-factor sign-in is already on.")
			}
			if !s.spendTOTP(tx, user, cleanCode(code)) {
				return wrongCode()
			}
			user.TOTPEnabled = true
			return tx.Create(&rows).Error
		})
		return err
	})
}

// DisableTwoFactor switches two-factor off for a user who knows their password.
func (s *Store) DisableTwoFactor(ctx context.Context, id int64, password string) error {
	if err := s.confirmPassword(ctx, id, password); err != nil {
		return err
	}
	return s.ClearTwoFactor(ctx, id)
}

// ClearTwoFactor switches two-factor off on root's word.
func (s *Store) ClearTwoFactor(ctx context.Context, id int64) error {
	return s.db.Write(ctx, func(tx *db.Tx) error {
		_, err := edit(tx, id, "user.disable_two_factor", func(user *User) error { return clearTwoFactor(tx, user) })
		return err
	})
}

// FinishSignIn trades a waiting session and a code, from the app or a recovery code, for a full session. Each code works once.
func (s *Store) FinishSignIn(ctx context.Context, waiting Session, user User, code string, client Client) (signIn SignIn, err error) {
	code = cleanCode(code)
	err = s.throttle.Guess(ctx, Guess{Kind: "code", Subject: user.UsernameKey}, func() error {
		return s.db.Write(ctx, func(tx *db.Tx) error {
			user, err := db.ByID[User](tx.Locked(), waiting.UserID)
			if err != nil {
				return err
			}
			if s.spendTOTP(tx, &user, code) {
				err = tx.Store(&user)
			} else {
				err = db.Affected(tx.Delete(&recoveryCode{UserID: user.ID, CodeHash: secret.Hash(code)}))
			}
			if err == nil {
				err = db.Affected(tx.Delete(&waiting))
			}
			if fault.Is(err, fault.CodeNotFound) {
				return wrongCode()
			} else if err != nil {
				return err
			}
			signIn, err = startSession(tx, user, client, false)
			return err
		})
	})
	return signIn, err
}

// spendTOTP accepts the code of this step or a neighbour, if it is later than the last one used.
func (s *Store) spendTOTP(tx *db.Tx, user *User, code string) bool {
	key, err := s.box.Open(user.TOTPSecret)
	if err != nil || key == "" {
		return false
	}
	now := tx.Now.Unix() / totpStepSeconds
	for step := max(now-1, user.TOTPLastStep+1); step <= now+1; step++ {
		if hotp.Validate(code, uint64(step), key) {
			user.TOTPLastStep = step
			return true
		}
	}
	return false
}

func clearTwoFactor(tx *db.Tx, user *User) error {
	user.TOTPEnabled, user.TOTPSecret, user.TOTPLastStep = false, "", 0
	return tx.Where("user_id = ?", user.ID).Delete(&recoveryCode{}).Error
}

func cleanCode(code string) string {
	return strings.Map(func(r rune) rune {
		if r == '-' || unicode.IsSpace(r) {
			return -1
		}
		return unicode.ToLower(r)
	}, width.Narrow.String(code))
}

func wrongCode() error {
	return fault.Invalid("code", "This code is wrong, or was already used.")
}
