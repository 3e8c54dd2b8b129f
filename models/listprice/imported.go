package listprice

import (
	"context"
	"encoding/json"
	"time"

	"github.com/stile-console/stile/internal/check"
	"github.com/stile-console/stile/internal/fault"
	"github.com/stile-console/stile/models/audit"
	"github.com/stile-console/stile/models/db"
)

// maxStoredBytes is ten times today's list, and fits one packet of MySQL.
const maxStoredBytes = 3 << 20

// importedFile is the only row of its table.
type importedFile struct {
	ID       int64  `json:"-"`
	ListedOn string `json:"date"`
	Content  string `json:"-"`
}

func (importedFile) TableName() string { return "price_catalogue" }

// Refusal is an entry that is not taken.
type Refusal struct {
	Provider, Model string
	Why             error
}

// Imported says what became of a file's entries.
type Imported struct {
	// Added, Changed and Kept compare the entries that are taken with the list as it was.
	Added, Changed, Kept int
	Refused              []Refusal
	// Changes are those that the new list proposes. None has been made.
	Changes []Change
}

// Import makes a file the site's list, in the caller's transaction. It changes no price.
func Import(tx *db.Tx, file File) (Imported, error) {
	if err := tx.LockName(lockName); err != nil {
		return Imported{}, err
	}
	if err := file.checkDate(tx.Now); err != nil {
		return Imported{}, err
	}
	before, err := loadEdition(tx.DB)
	if err != nil {
		return Imported{}, err
	}
	result := file.compare(before.file, dayOf(tx.Now))
	if err := result.checkNotEmpty(); err != nil {
		return Imported{}, err
	}
	if err := store(tx, file); err != nil {
		return Imported{}, err
	}
	after, err := loadEdition(tx.DB)
	if err != nil {
		return Imported{}, err
	}
	result.Changes, err = after.on(tx.Now).changes(tx.DB)
	return result, err
}

func (i Imported) checkNotEmpty() error {
	switch {
	case i.Added+i.Changed+i.Kept > 0:
		return nil
	case len(i.Refused) == 0:
		return fault.Invalid("", "The file lists no provider with a model that has a price.")
	default:
		first := i.Refused[0]
		why := fault.From(first.Why).Message
		return fault.Invalid("", "No entry can be taken. %s: %s", check.Clip(first.Model, 120), why)
	}
}

// checkDate gives a file that has no date today's, since nothing else in it says how old it is.
func (f *File) checkDate(now time.Time) error {
	own, err := builtin()
	if err != nil {
		return err
	}
	latest := max(dayOf(now), own.Date)
	if f.Date == "" {
		f.Date = latest
	}
	if _, err := time.Parse(time.DateOnly, f.Date); err != nil || f.Date > latest {
		return fault.Invalid("date", "%q is not a day up to today, written like 2026-10-15.", check.Clip(f.Date, 40))
	}
	if f.Date < own.Date {
		return fault.Invalid("", "The file is of %s, and the built-in catalogue of %s is newer.", f.Date, own.Date)
	}
	return nil
}

func store(tx *db.Tx, file File) error {
	content, err := json.Marshal(file)
	if err != nil {
		return err
	}
	if len(content) > maxStoredBytes {
		return fault.New(fault.CodeTooLarge, "The file's names and prices take more than %s.", "3 MiB")
	}
	row := importedFile{ID: 1, ListedOn: file.Date, Content: string(content)}
	if err := tx.Upsert(&row, "listed_on", "content"); err != nil {
		return err
	}
	tx.Touch(topic)
	return audit.Record(tx, "catalogue.import", 0, nil, row)
}

// DropImported goes back to the built-in list. It changes no price.
func (s *Store) DropImported(ctx context.Context) error {
	return s.db.Write(ctx, func(tx *db.Tx) error {
		if err := tx.LockName(lockName); err != nil {
			return err
		}
		tx.Touch(topic)
		_, err := audit.Delete[importedFile](tx, "catalogue.delete", 1)
		return err
	})
}
