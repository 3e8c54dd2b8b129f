package account

import (
	"context"
	"math"
	"time"

	"gorm.io/gorm"

	"github.com/stile-console/stile/internal/fault"
	"github.com/stile-console/stile/internal/secret"
	"github.com/stile-console/stile/models/db"
)

const (
	throttleWindow = 15 * time.Minute
	// A subject's own limit is loose, so that a stranger at one address cannot lock its owner out.
	guessesPerSubjectAndAddress = 10
	guessesPerAddress           = 50
	guessesPerSubject           = 100
	relaxedFactor               = 100
)

// Guess is an attempt at a secret.
type Guess struct {
	Kind string
	// Subject is whose secret it is, or who is guessing.
	Subject string
	// Address is empty when the subject is already signed in, so that changing address gains nothing.
	Address string
}

// Throttle limits wrong guesses. It counts in the database, so replicas share it.
type Throttle struct {
	db      *db.DB
	relaxed func() bool
}

type throttle struct {
	Bucket   string `gorm:"primaryKey"`
	Attempts int
	ResetsAt time.Time
}

// NewThrottle makes a throttle, whose limits are a hundred times higher while relaxed says so.
func NewThrottle(d *db.DB, relaxed func() bool) *Throttle {
	return &Throttle{db: d, relaxed: relaxed}
}

// Guess runs attempt unless too many have failed. It counts first and takes the count back on success, so parallel guesses gain nothing.
func (t *Throttle) Guess(ctx context.Context, guess Guess, attempt func() error) error {
	limits := guess.limits()
	if err := t.db.Write(ctx, func(tx *db.Tx) error { return t.count(tx, limits) }); err != nil {
		return err
	}
	if err := attempt(); err != nil {
		return err
	}
	buckets := make([]string, len(limits))
	for i, limit := range limits {
		buckets[i] = limit.bucket
	}
	err := t.db.Write(context.WithoutCancel(ctx), func(tx *db.Tx) error {
		return tx.Model(&throttle{}).Where("bucket IN ? AND attempts > 0", buckets).Update("attempts", gorm.Expr("attempts - 1")).Error
	})
	if err != nil {
		t.db.Log.Warn("a right guess stays counted as wrong", "error", err)
	}
	return nil
}

type guessLimit struct {
	bucket  string
	guesses int
}

func (g Guess) limits() []guessLimit {
	bucket := func(subject, address string) string {
		return subjectPrefix(subject) + secret.Hash(g.Kind + "\x00" + address)[:32]
	}
	if g.Address == "" {
		return []guessLimit{{bucket(g.Subject, ""), guessesPerSubjectAndAddress}}
	}
	return []guessLimit{
		{bucket(g.Subject, g.Address), guessesPerSubjectAndAddress},
		{bucket("", g.Address), guessesPerAddress},
		{bucket(g.Subject, ""), guessesPerSubject},
	}
}

// subjectPrefix is a hash because people type passwords into the name field.
func subjectPrefix(subject string) string { return secret.Hash(subject)[:32] }

func (t *Throttle) count(tx *db.Tx, limits []guessLimit) error {
	for _, limit := range limits {
		if t.relaxed() {
			limit.guesses *= relaxedFactor
		}
		fresh := throttle{Bucket: limit.bucket, ResetsAt: tx.Now.Add(throttleWindow)}
		if err := tx.Upsert(&fresh, "bucket"); err != nil {
			return err
		}
		row, err := db.One[throttle](tx.Where("bucket = ?", limit.bucket))
		if err != nil {
			return err
		}
		wait := row.ResetsAt.Sub(tx.Now)
		if wait <= 0 {
			row = fresh
		}
		if row.Attempts >= limit.guesses {
			return fault.New(fault.CodeRateLimited, "Too many attempts. Try again in %d min.", int(math.Ceil(wait.Minutes()))).After(wait)
		}
		row.Attempts++
		if err := tx.Store(&row); err != nil {
			return err
		}
	}
	return nil
}

func forgetSubject(tx *db.Tx, subject string) error {
	return tx.Where("bucket LIKE ?", subjectPrefix(subject)+"%").Delete(&throttle{}).Error
}
