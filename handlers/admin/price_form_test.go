package admin_test

import (
	"fmt"
	"net/http"
	"slices"
	"testing"

	"github.com/PuerkitoBio/goquery"
	"github.com/stretchr/testify/require"

	"github.com/stile-console/stile/handlers/handlertest"
)

const (
	pricePath = "/api/admin/prices/1"
	fullPrice = `{"pattern":"m","input_usd_micros":3000000,"output_usd_micros":15000000,"cache_read_usd_micros":300000,
		"cache_write_1h_usd_micros":6000000,"output_audio_usd_micros":64000000,"search_usd_micros":10000,
		"tiers":[{"above_input_tokens":500000,"input_usd_micros":9000000,"output_usd_micros":30000000},
			{"above_input_tokens":200000,"input_usd_micros":6000000,"output_usd_micros":22500000,"cache_read_usd_micros":0}],
		"service_percent":{"Fast":200,"ultrafast":600},"unit":"call","unit_usd_micros":50}`
)

var plainFields = []string{"pattern", "m", "input_usd_micros", "3", "output_usd_micros", "15", "cache_read_usd_micros", "0.30"}

func TestPriceAPIStoresEveryRate(t *testing.T) {
	handlertest.Each(t, func(t *testing.T, s *handlertest.Server) {
		pricePath := fmt.Sprint("/api/admin/prices/", s.Token().Create("/api/admin/prices", fullPrice))
		patched := s.Token().JSON(http.MethodPatch, pricePath, `{"priority":1}`).Is(http.StatusOK)
		require.Equal(t, `[[200000,500000],{"priority":200,"ultrafast":600},"call",6000000]`,
			patched.JSON("[tiers.#.above_input_tokens,service_percent,unit,cache_write_1h_usd_micros]").Raw)

		cleared := s.Token().JSON(http.MethodPatch, pricePath, `{"tiers":[],"service_percent":{},"unit":null,
			"cache_write_1h_usd_micros":null,"output_audio_usd_micros":null,"search_usd_micros":null}`)
		plain := `{"id":` + patched.JSON("id").Raw + `,"pattern":"m","priority":1,"input_usd_micros":3000000,"output_usd_micros":15000000,
			"cache_read_usd_micros":300000,"cache_write_usd_micros":null,"version":3}`
		require.JSONEq(t, plain, cleared.Body)
		require.JSONEq(t, plain, s.Token().Get(pricePath).Body)
		s.Token().Create("/api/admin/prices", `{"pattern":"picture","unit":"image","unit_usd_micros":40000}`)
	})
}

func TestPriceAPIRefusesBadRates(t *testing.T) {
	s := handlertest.New(t)
	s.Token().Create("/api/admin/prices", `{"pattern":"m","input_usd_micros":1,"output_usd_micros":1}`)
	const tier = `{"above_input_tokens":5,"input_usd_micros":1,"output_usd_micros":1}`
	for fields, want := range map[string]string{
		`"tiers":[` + tier + `,` + tier + `]`:                                            "Two tiers",
		`"tiers":[{"above_input_tokens":5,"input_usd_micros":1}]`:                        "an input and an output price",
		`"tiers":[{"input_usd_micros":1,"output_usd_micros":1}]`:                         "A tier begins above",
		`"tiers":[{"above_input_tokens":5,"input_usd_micros":-1,"output_usd_micros":1}]`: "Enter an amount",
		`"service_percent":{"priority":200,"fast":300}`:                                  "given twice",
		`"service_percent":{"default":50}`:                                               "plain price",
		`"service_percent":{"<b>":50}`:                                                   "not the name",
		`"service_percent":{"flex":0}`:                                                   "from 1 to",
		`"unit":"page","unit_usd_micros":1`:                                              "Choose a unit",
		`"unit_usd_micros":1`:                                                            "Choose a unit",
		`"unit":"image"`:                                                                 "required",
		`"search_usd_micros":-1`:                                                         "Enter an amount",
	} {
		reply := s.Token().JSON(http.MethodPatch, pricePath, "{"+fields+"}")
		require.Contains(t, reply.JSON("error.message").Str, want, fields)
	}
	require.EqualValues(t, 1, s.Token().Get(pricePath).JSON("version").Int())
}

func TestPriceFormKeepsWhatItDoesNotShowAndWhatItSendsBack(t *testing.T) {
	s := handlertest.New(t)
	s.Token().Create("/api/admin/prices", fullPrice)
	const rates = `[cache_read_usd_micros,cache_write_1h_usd_micros,output_audio_usd_micros,search_usd_micros,` +
		`tiers,service_percent,unit,unit_usd_micros]`
	stored := s.Token().Get(pricePath).JSON(rates).Raw
	root := s.Root().HX()
	root.Post("/admin/models/1", plainFields...).Done()
	require.Equal(t, stored, s.Token().Get(pricePath).JSON(rates).Raw)

	fields := slices.Clone(plainFields)
	root.Get("/admin/models/fields?id=1").Find("input, select").Each(func(_ int, control *goquery.Selection) {
		value := control.AttrOr("value", control.Find("[selected]").AttrOr("value", ""))
		fields = append(fields, control.AttrOr("name", ""), value)
	})
	root.Post("/admin/models/1", fields...).Done()
	require.Equal(t, stored, s.Token().Get(pricePath).JSON(rates).Raw)
	require.Equal(t, "output_usd_micros", root.Post("/admin/models/1", "output_usd_micros", " ").FaultField())
	forgotten := append([]string{"output_usd_micros", ""}, fields...)
	require.Equal(t, "output_usd_micros", root.Post("/admin/models/1", forgotten...).FaultField(), "a unit excuses both or neither")
	root.Post("/admin/models/1", append([]string{"unit", ""}, fields...)...).Done()
	require.False(t, s.Token().Get(pricePath).JSON("unit_usd_micros").Exists())
}

func TestPriceFormWorksAnExampleAndSavesNothing(t *testing.T) {
	s := handlertest.New(t)
	example := func(more ...string) string {
		return s.Root().HX().Post("/admin/models/example", slices.Concat(more, plainFields)...).Is(http.StatusOK).Words("body")
	}
	require.Contains(t, example(), "Cache read 1,000 × $0.30 a million $0.0003 Output 100 × $15.00 a million $0.0015 "+
		"Total, rounded up to a millionth of a dollar $0.0048")
	require.Contains(t, example("has_more", "true", "services", "priority", "service_percent.priority", "２００ ％",
		"tiers.1.above_input_tokens", "200,000", "tiers.1.input_usd_micros", "$6", "tiers.1.output_usd_micros", "22,5"),
		"With up to 200,000 more input tokens $1.20885 Served as priority $0.0096")
	require.Contains(t, example("input_usd_micros", "three"), `"three" is not an amount`)
	require.Contains(t, example("input_usd_micros", ""), "once the price is complete")
	require.Equal(t, "[]", s.Token().Get("/api/admin/prices").JSON("items").Raw)
}
