// Package importer brings data over from other panels and from tables: all or nothing, and never twice.
package importer

import (
	"context"
	"errors"

	"github.com/stile-console/stile/internal/fault"
	"github.com/stile-console/stile/internal/phrase"
	"github.com/stile-console/stile/models"
	"github.com/stile-console/stile/models/audit"
	"github.com/stile-console/stile/models/db"
)

// MaxBytes bounds a table, a price list or an uploaded database.
const MaxBytes = 64 << 20

// Kind names an importer.
type Kind string

// The importers.
const (
	OneAPI Kind = "one-api"
	Prices Kind = "prices"
	Users  Kind = "users"
	Grants Kind = "grants"
)

// Job is one import.
type Job struct {
	Kind Kind
	// Data is the file. A one-api database may be named by Source instead: a SQLite file's path, or a MySQL URL.
	Data   []byte
	Source string
	DryRun bool
	// Progress is told of each item as it is done. It may be nil.
	Progress func(done, total int)
}

// Count says what became of the items of one sort.
type Count struct {
	What                          phrase.Text
	Added, Changed, Kept, Skipped int
}

// Note says why an item was skipped, or how it differs from its source.
type Note struct {
	Item, Why phrase.Message
	Skipped   bool
}

// Report is what an import did, or would do.
type Report struct {
	DryRun bool
	Counts []*Count
	Notes  []Note
	// Proposed counts the prices that an imported catalogue would change.
	Proposed int
}

// run is an import inside its transaction.
type run struct {
	*models.Stores
	tx          *db.Tx
	report      Report
	progress    func(done, total int)
	done, total int
	// firstNotes counts the notes that noteFirst has made.
	firstNotes int
}

// parsed is a source that has been read. It is applied inside the transaction, and again after a deadlock.
type parsed func(r *run) error

var errDryRun = errors.New("dry run")

// Run imports in one transaction. A dry run does all the same work, and rolls it back.
func Run(ctx context.Context, stores *models.Stores, job Job) (Report, error) {
	apply, err := read(ctx, stores, job)
	if err != nil {
		return Report{}, err
	}
	var r *run
	err = stores.DB.Write(ctx, func(tx *db.Tx) error {
		r = &run{Stores: stores, tx: tx, report: Report{DryRun: job.DryRun}, progress: func(done, total int) {
			if job.Progress != nil {
				job.Progress(done, total)
			}
		}}
		if err := tx.LockName("import"); err != nil {
			return err
		}
		if err := apply(r); err != nil {
			return err
		}
		if job.DryRun {
			return errDryRun
		}
		if err := ctx.Err(); err != nil {
			return err
		}
		return audit.Record(tx, "import."+string(job.Kind), 0, nil, r.report.Counts)
	})
	if err != nil && !errors.Is(err, errDryRun) {
		return Report{}, err
	}
	return r.report, nil
}

func read(ctx context.Context, stores *models.Stores, job Job) (parsed, error) {
	if len(job.Data) > MaxBytes {
		return nil, fault.New(fault.CodeTooLarge, "This is too large. The limit is %s.", "64 MiB")
	}
	switch job.Kind {
	case OneAPI:
		return readOneAPI(ctx, stores.Accounts, job)
	case Prices:
		return readPrices(job.Data)
	case Users:
		return readUsers(job.Data)
	case Grants:
		return readGrants(job.Data)
	default:
		return nil, fault.NotFound()
	}
}

func (r *run) count(what phrase.Text) *Count {
	count := &Count{What: what}
	r.report.Counts = append(r.report.Counts, count)
	return count
}

func (r *run) step() {
	r.done++
	r.progress(r.done, r.total)
}

func (r *run) note(item phrase.Message, why phrase.Text, args ...any) {
	r.report.Notes = append(r.report.Notes, Note{Item: item, Why: phrase.New(why, args...)})
}

func (r *run) skip(count *Count, item phrase.Message, why phrase.Text, args ...any) {
	count.Skipped++
	r.report.Notes = append(r.report.Notes, Note{Item: item, Why: phrase.New(why, args...), Skipped: true})
}

// skipRefused lists an item that a rule refused before writing anything, and passes any other error on.
func (r *run) skipRefused(count *Count, item phrase.Message, err error) error {
	refusal := fault.From(err)
	if refusal == nil {
		return err
	}
	if refusal.Field == "" {
		r.skip(count, item, refusal.Message.Text, refusal.Message.Args...)
		return nil
	}
	r.skip(count, item, "%s: %s", refusal.Field, refusal.Message)
	return nil
}
