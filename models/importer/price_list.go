package importer

import (
	"bytes"
	"encoding/json"
	"errors"
	"regexp"
	"strings"

	"github.com/stile-console/stile/internal/check"
	"github.com/stile-console/stile/internal/fault"
	"github.com/stile-console/stile/internal/phrase"
	"github.com/stile-console/stile/models/listprice"
)

// jsonStart tells JSON from a table whose title is in brackets.
var jsonStart = regexp.MustCompile(`^\s*(\{|\[\s*([{\]]|$))`)

// readPriceList reads LiteLLM's object of models, or a catalogue's list of providers.
func readPriceList(text string) (parsed, error) {
	if strings.HasPrefix(strings.TrimSpace(text), "[") {
		return readCatalogue(text)
	}
	var entries map[string]json.RawMessage
	if err := json.Unmarshal([]byte(text), &entries); err != nil {
		return nil, jsonFault(text, err)
	}
	if bytes.HasPrefix(entries["providers"], []byte("[")) {
		return readCatalogue(text)
	}
	return readLiteLLM(entries), nil
}

func jsonFault(text string, err error) error {
	var offset int64
	why := phrase.New("The file is not valid JSON: %s.", check.Clip(err.Error(), 120))
	if syntax, ok := errors.AsType[*json.SyntaxError](err); ok {
		offset = syntax.Offset
	}
	if misfit, ok := errors.AsType[*json.UnmarshalTypeError](err); ok {
		offset = misfit.Offset
		why = phrase.New("This is not a catalogue of genai-prices: %q has the wrong type.",
			check.Clip(misfit.Field, 120))
	}
	return fault.Invalid("", "Row %d: %s", 1+strings.Count(text[:offset], "\n"), why)
}

func readCatalogue(text string) (parsed, error) {
	file, err := listprice.Parse([]byte(text))
	if err != nil {
		return nil, jsonFault(text, err)
	}
	return func(r *run) error { return r.importCatalogue(file) }, nil
}

func (r *run) importCatalogue(file listprice.File) error {
	result, err := listprice.Import(r.tx, file)
	if err != nil {
		return err
	}
	count := r.count("List prices")
	count.Added, count.Changed, count.Kept = result.Added, result.Changed, result.Kept
	r.report.Proposed = len(result.Changes)
	r.note(phrase.New("File"),
		"A catalogue changes no price by itself. Prices that it would change, once applied on the catalogue's page: %d.",
		len(result.Changes))
	for _, change := range result.Changes {
		r.note(priceName(change.Price.Pattern), "It would change: %s.", differences(change.Price.Rates, change.Rates))
	}
	for _, refusal := range result.Refused {
		if err := r.skipRefused(count, priceName(refusal.Provider+"/"+refusal.Model), refusal.Why); err != nil {
			return err
		}
	}
	return nil
}
