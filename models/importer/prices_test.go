package importer_test

import (
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/stile-console/stile/internal/money"
	"github.com/stile-console/stile/models/importer"
	"github.com/stile-console/stile/models/listprice"
	"github.com/stile-console/stile/models/modeltest"
	"github.com/stile-console/stile/models/price"
)

func TestATableLeavesTheFurtherRatesThatItDoesNotName(t *testing.T) {
	w := modeltest.New(t)
	summary(t, w, liteLLMFile())
	want := ratesOf(t, w, "long")
	want.Input, want.FileSearch = 4*money.Dollar, new(money.Micros(2500))
	const header = "pattern,input,output,cache_read,cache_write,search,file_search,per_image,per_call\n"
	job := file(importer.Prices, header+"long,4,15,0.3,3.75,,0.0025,,\nsketch,,,,,,,0.02,\n")
	assert.Equal(t, "Prices +1 ~1 =0 -0", summary(t, w, job))
	assert.Equal(t, want, ratesOf(t, w, "long"))
	assert.True(t, ratesOf(t, w, "sketch").Equal(price.Rates{Unit: price.PerImage, UnitRate: new(2 * money.Cent)}))

	refused(t, w, file(importer.Prices, header+"both,,,,,,,0.02,0.01\n"), "Row 2, per_image: It charges by two units")
	refused(t, w, file(importer.Prices, header+"a,1,2,,,lots,,,\n"), "Row 2, search")
}

func TestACatalogueFileListsItsChangesAndMakesNone(t *testing.T) {
	modeltest.Each(t, func(t *testing.T, w *modeltest.World) {
		request := listprice.Request{Models: []string{"o1"}, Percent: new(int64(200))}
		modeltest.Must(w.ListPrices.Adopt(t.Context(), request))
		job := file(importer.Prices, "\ufeff"+`[{"id":"openai","name":"OpenAI","models":[
			{"id":"o1","match":{"equals":"o1"},"prices":[
				{"prices":{"input_mtok":15,"cache_read_mtok":7.5,"output_mtok":60}},
				{"constraint":{"start_date":"2026-01-01"},
					"prices":{"input_mtok":10,"cache_read_mtok":7.5,"output_mtok":60}}]},
			{"id":"o9","match":{"equals":"o9"},"prices":{"input_mtok":9000}}]}]`)
		for _, dryRun := range []bool{true, false} {
			job.DryRun = dryRun
			assert.Equal(t, []string{
				"Price of o1: It would change: input $30.00 → $20.00.",
				"Price of openai/o9: $9,000.00 a million tokens is absurd.",
			}, notesOf(t, w, job)[1:])
			assert.Equal(t, 30*money.Dollar, ratesOf(t, w, "o1").Input)
			assert.Equal(t, !job.DryRun, modeltest.Must(w.ListPrices.Review(t.Context())).Imported)
		}
		assert.Equal(t, "List prices +0 ~0 =1 -1", summary(t, w, job))
	})
}

func TestBrokenPriceListsNameTheirFault(t *testing.T) {
	w := modeltest.New(t)
	for text, want := range map[string]string{
		"[{\"id\":\"openai\",\n\"models\":[":   "Row 2: The file is not valid JSON",
		"[{\"id\":\"openai\",\n\"models\":7}]": `Row 2: This is not a catalogue of genai-prices`,
		`[{"model":"gpt-4o","input":1}]`:       "The file lists no provider",
	} {
		refused(t, w, file(importer.Prices, text), want)
	}
	titled := file(importer.Prices, "[Our prices]\npattern,input,output\na,1,2\n")
	assert.Equal(t, "Prices +1 ~0 =0 -0", summary(t, w, titled))
}
