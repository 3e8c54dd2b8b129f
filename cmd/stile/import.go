package main

import (
	"context"
	"fmt"
	"io"
	"os"

	"github.com/stile-console/stile/models"
	"github.com/stile-console/stile/models/importer"
)

type importCommand struct {
	Kind   string `arg:"" enum:"one-api,prices,users,grants" help:"one-api, prices, users or grants."`
	Source string `arg:"" help:"The file, or - for standard input. For one-api, a SQLite file or a MySQL URL."`
	DryRun bool   `help:"Report what would happen, and change nothing."`
}

func (c importCommand) Run(ctx context.Context, s *settings) (err error) {
	meter := newProgress()
	job := importer.Job{Kind: importer.Kind(c.Kind), Source: c.Source, DryRun: c.DryRun, Progress: func(done, total int) {
		meter.show("Importing", int64(done), int64(total))
	}}
	if job.Kind != importer.OneAPI || c.Source == "-" {
		if job.Data, err = readLimited(c.Source); err != nil {
			return err
		}
		job.Source = ""
	}
	return s.withStores(ctx, func(stores *models.Stores) error {
		report, err := importer.Run(ctx, stores, job)
		if err != nil {
			return fmt.Errorf("nothing was imported: %w", err)
		}
		printReport(report)
		return nil
	})
}

// readLimited reads one byte past the limit, which is enough for the importer to refuse the file.
func readLimited(path string) (data []byte, err error) {
	file := os.Stdin
	if path != "-" {
		if file, err = os.Open(path); err != nil {
			return nil, err
		}
		defer file.Close()
	}
	return io.ReadAll(io.LimitReader(file, importer.MaxBytes+1))
}

func printReport(report importer.Report) {
	for _, note := range report.Notes {
		kind := "Note"
		if note.Skipped {
			kind = "Skipped"
		}
		fmt.Printf("%s: %s: %s\n", kind, note.Item, note.Why)
	}
	for _, count := range report.Counts {
		fmt.Printf("%s: %d added, %d changed, %d already here, %d skipped\n", count.What, count.Added, count.Changed, count.Kept, count.Skipped)
	}
	if report.DryRun {
		fmt.Println("This was a dry run: nothing was changed.")
	}
}
