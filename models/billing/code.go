package billing

import (
	"cmp"
	"context"
	"crypto/rand"
	"time"

	"github.com/stile-console/stile/internal/check"
	"github.com/stile-console/stile/internal/fault"
	"github.com/stile-console/stile/internal/money"
	"github.com/stile-console/stile/internal/secret"
	"github.com/stile-console/stile/internal/when"
	"github.com/stile-console/stile/models/audit"
	"github.com/stile-console/stile/models/db"
	"github.com/stile-console/stile/models/plan"
)

const (
	maxBatch = 1000
	// The alphabet has 32 signs and none that looks like another, so 20 of them hold 100 bits.
	codeAlphabet = "23456789ABCDEFGHJKLMNPQRSTUVWXYZ"
	codeLength   = 20
)

// Code gives dollars or one term of a plan, once.
type Code struct {
	ID         int64         `json:"id"`
	Batch      string        `json:"batch"`
	CodeHash   string        `json:"-"`
	Sealed     secret.Sealed `json:"-" gorm:"column:code"`
	Dollars    money.Micros  `json:"usd_micros" gorm:"column:usd_micros"`
	PlanID     *int64        `json:"plan_id"`
	ExpiresAt  *time.Time    `json:"expires_at"`
	RedeemedBy string        `json:"redeemed_by"`
	RedeemedAt *time.Time    `json:"redeemed_at"`
	// Archived marks a code that was deleted after it had been redeemed.
	Archived  bool      `json:"archived"`
	CreatedAt time.Time `json:"created_at"`
	PlanName  string    `json:"-" gorm:"->"`
}

// OpenCode is a code with its text, for root. Only the Code within it goes to the audit log.
type OpenCode struct {
	Code
	Text string `json:"code"`
}

// Batch asks for codes that give either dollars or a plan.
type Batch struct {
	Name      string       `json:"batch"`
	Dollars   money.Micros `json:"usd_micros"`
	PlanID    *int64       `json:"plan_id"`
	Count     *int64       `json:"count"`
	ExpiresAt *time.Time   `json:"expires_at"`
}

// CreateCodes makes a batch.
func (s *Store) CreateCodes(ctx context.Context, batch Batch) (db.Page[OpenCode], error) {
	batch.Count = cmp.Or(batch.Count, new(int64(1)))
	if err := cmp.Or(
		check.Line("batch", &batch.Name, 80), check.Between("count", *batch.Count, 1, maxBatch),
		money.Between("usd_micros", batch.Dollars, 0, maxTopUp), when.Check("expires_at", batch.ExpiresAt),
	); err != nil {
		return db.Page[OpenCode]{}, err
	}
	if (batch.Dollars == 0) == (batch.PlanID == nil) {
		return db.Page[OpenCode]{}, fault.Invalid("usd_micros", "A code gives either an amount or a plan.")
	}
	codes, err := inTurn(ctx, s, func(tx *db.Tx) ([]Code, error) {
		if err := batch.checkPlan(tx); err != nil {
			return nil, err
		}
		batch.Name = cmp.Or(batch.Name, tx.Now.Format(time.DateTime))
		codes := make([]Code, *batch.Count)
		for i := range codes {
			text := newCodeText()
			codes[i] = Code{
				Batch: batch.Name, CodeHash: hashCode(text), Sealed: s.needs.Box.Seal(text), Dollars: batch.Dollars,
				PlanID: batch.PlanID, ExpiresAt: db.OptionalTime(batch.ExpiresAt), CreatedAt: tx.Now,
			}
		}
		if err := tx.Create(&codes).Error; err != nil {
			return nil, err
		}
		return codes, audit.Record(tx, "code.create", codes[0].ID, nil, batch)
	})
	if err != nil {
		return db.Page[OpenCode]{}, err
	}
	return s.openCodes(db.Page[Code]{Items: codes})
}

func (b Batch) checkPlan(tx *db.Tx) error {
	if b.PlanID == nil {
		return nil
	}
	given, err := db.ByID[plan.Plan](tx.DB, *b.PlanID)
	if err != nil {
		return fault.Blame("plan_id", err)
	}
	if given.Status == plan.Archived {
		return given.RefuseArchived()
	}
	return nil
}

// CodeInput changes a code.
type CodeInput struct {
	ExpiresAt check.Nullable[time.Time] `json:"expires_at"`
}

// UpdateCode changes a code's expiry.
func (s *Store) UpdateCode(ctx context.Context, id int64, input CodeInput) (OpenCode, error) {
	code, err := db.Make(ctx, s.db, func(tx *db.Tx) (Code, error) {
		return audit.Edit(tx, "code.update", id, func(code *Code) error {
			input.ExpiresAt.AssignTo(&code.ExpiresAt)
			code.ExpiresAt = db.OptionalTime(code.ExpiresAt)
			return when.Check("expires_at", code.ExpiresAt)
		})
	})
	if err != nil {
		return OpenCode{}, err
	}
	return s.openCode(code)
}

// DeleteCode withdraws a code. One that has been redeemed is the record of a sale, so it is only archived.
func (s *Store) DeleteCode(ctx context.Context, id int64) error {
	return s.db.Write(ctx, func(tx *db.Tx) error {
		code, err := db.ByID[Code](tx.Locked(), id)
		if err != nil {
			return err
		}
		if code.RedeemedAt == nil {
			_, err := audit.Delete[Code](tx, "code.delete", id)
			return err
		}
		_, err = audit.Edit(tx, "code.archive", id, func(code *Code) error {
			code.Archived = true
			return nil
		})
		return err
	})
}

// DeleteBatch withdraws a batch's unused codes, and says how many there were.
func (s *Store) DeleteBatch(ctx context.Context, name string) (int64, error) {
	return db.Make(ctx, s.db, func(tx *db.Tx) (int64, error) {
		result := tx.Where("batch = ? AND redeemed_at IS NULL", name).Delete(&Code{})
		if err := db.Affected(result); err != nil {
			return 0, err
		}
		return result.RowsAffected, audit.Record(tx, "code.delete_batch", 0, Batch{Name: name, Count: &result.RowsAffected}, nil)
	})
}

func (s *Store) openCode(code Code) (OpenCode, error) {
	text, err := s.needs.Box.Open(code.Sealed)
	return OpenCode{Code: code, Text: text}, err
}

func (s *Store) openCodes(page db.Page[Code]) (db.Page[OpenCode], error) {
	opened := db.Page[OpenCode]{Items: make([]OpenCode, len(page.Items)), NextBeforeID: page.NextBeforeID}
	for i, code := range page.Items {
		one, err := s.openCode(code)
		if err != nil {
			return db.Page[OpenCode]{}, err
		}
		opened.Items[i] = one
	}
	return opened, nil
}

func newCodeText() string {
	random := make([]byte, codeLength)
	_, _ = rand.Read(random) // It never fails.
	var text []byte
	for i, value := range random {
		if i > 0 && i%5 == 0 {
			text = append(text, '-')
		}
		text = append(text, codeAlphabet[int(value)%len(codeAlphabet)])
	}
	return string(text)
}
