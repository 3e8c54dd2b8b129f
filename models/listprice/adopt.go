package listprice

import (
	"context"
	"errors"
	"slices"
	"strings"

	"github.com/stile-console/stile/internal/check"
	"github.com/stile-console/stile/internal/fault"
	"github.com/stile-console/stile/models/db"
	"github.com/stile-console/stile/models/price"
)

// MaxModels bounds one request.
const MaxModels = 2000

// Request asks for prices at a percentage of list.
type Request struct {
	Models  []string `json:"models"`
	Percent *int64   `json:"percent"`
	// Replace also takes over the models whose price was set by hand.
	Replace bool `json:"replace"`
	DryRun  bool `json:"dry_run"`
}

// Result has each model of a request in one of its lists.
type Result struct {
	Items   []price.Price `json:"items"`
	Missing []string      `json:"missing"`
	// Kept have a price that was set by hand.
	Kept []string `json:"kept"`
}

var errDryRun = errors.New("dry run")

// Adopt prices models from the catalogue, all or none. In a dry run, a price that is not stored yet has no id.
func (s *Store) Adopt(ctx context.Context, request Request) (Result, error) {
	percent := int64(price.FullPercent)
	check.Assign(&percent, request.Percent)
	if err := CheckPercent(percent); err != nil {
		return Result{}, err
	}
	if err := checkModels(&request.Models); err != nil {
		return Result{}, err
	}
	channels, err := s.channels.Catalog(ctx)
	if err != nil {
		return Result{}, err
	}
	var result Result
	err = s.db.Write(ctx, func(tx *db.Tx) error {
		book, err := openBook(tx)
		if err != nil {
			return err
		}
		offer := book.catalogue.lookUp(request.Models, channels)
		result = Result{Missing: offer.Missing, Kept: []string{}}
		if !request.Replace {
			offer.Items, result.Kept = book.withoutSetByHand(offer.Items)
		}
		result.Items, err = book.adoptAll(offer.Items, percent)
		if err != nil || !request.DryRun {
			return err
		}
		book.forgetNewIDs(result.Items)
		return errDryRun
	})
	if err != nil && !errors.Is(err, errDryRun) {
		return Result{}, err
	}
	return result, nil
}

func checkModels(models *[]string) error {
	if err := check.List("models", models, MaxModels, price.MaxModelLength); err != nil {
		return err
	}
	if len(*models) == 0 {
		return fault.Invalid("models", "This is required.")
	}
	if i := slices.IndexFunc(*models, func(model string) bool { return strings.Contains(model, "*") }); i >= 0 {
		return fault.Invalid("models", "%q is a pattern. Name each model.", (*models)[i])
	}
	return nil
}
