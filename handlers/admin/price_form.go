package admin

import (
	"fmt"
	"strings"

	"github.com/stile-console/stile/handlers/web"
	"github.com/stile-console/stile/internal/check"
	"github.com/stile-console/stile/internal/fault"
	"github.com/stile-console/stile/internal/money"
	"github.com/stile-console/stile/models/price"
	view "github.com/stile-console/stile/views/admin"
)

// PriceFurtherFields gives the part of a price's form that is loaded on request. Without an id it is empty.
func PriceFurtherFields(c *web.Context) error {
	query := c.Query()
	id := query.Int("id")
	if err := query.Err(); err != nil {
		return err
	}
	var stored price.Price
	if id != 0 {
		var err error
		if stored, err = c.Prices.Get(c.Ctx, id); err != nil {
			return err
		}
	}
	return c.Fragment("More prices", view.PriceFurtherFields(stored.Rates))
}

// PriceExample works an example of the price that is being typed.
func PriceExample(c *web.Context) error {
	rates, err := draftRates(c)
	if fault.Is(err, fault.CodeInvalid) {
		// The price is still being typed, so this is a hint and not a refusal.
		return c.Fragment("Example", view.PriceExampleProblem(fault.From(err)))
	}
	if err != nil {
		return err
	}
	return c.Fragment("Example", view.PriceExamples(rates.Examples()))
}

func draftRates(c *web.Context) (price.Rates, error) {
	form := c.Form()
	input := priceInput(form)
	id := form.Int("id")
	if err := form.Err(); err != nil {
		return price.Rates{}, err
	}
	return c.Prices.Draft(c.Ctx, id, input)
}

func priceInput(form *web.Input) price.Input {
	input := price.Input{
		Pattern:    form.Given("pattern"),
		Priority:   new(form.Int("priority")),
		Version:    form.Version(),
		CacheRead:  check.Given(form.OptionalDollars(price.KindCacheRead.Field())),
		CacheWrite: check.Given(form.OptionalDollars(price.KindCacheWrite.Field())),
	}
	readMainRates(form, &input)
	// What was never loaded into the form stays as it is stored.
	if form.Bool("has_more") {
		readFurtherRates(form, &input)
	}
	return input
}

// readMainRates takes empty fields for zero only where both are, beside a unit. A missing price is not a free model.
func readMainRates(form *web.Input, input *price.Input) {
	input.Input = form.OptionalDollars(price.KindInput.Field())
	input.Output = form.OptionalDollars(price.KindOutput.Field())
	if input.Input == nil && input.Output == nil && form.Text("unit") != "" {
		input.Input = new(money.Micros(0))
		input.Output = input.Input
		return
	}
	for _, field := range []string{price.KindInput.Field(), price.KindOutput.Field()} {
		if typed := form.Given(field); typed != nil && strings.TrimSpace(*typed) == "" {
			form.Fail(fault.Invalid(field, "This is required."))
		}
	}
}

func readFurtherRates(form *web.Input, input *price.Input) {
	places := input.Optional()
	for _, optional := range new(price.Rates).Optional() {
		*places[optional.Kind] = check.Given(form.OptionalDollars(optional.Kind.Field()))
	}
	input.Unit = check.Given(new(price.Unit(form.Text("unit"))))
	if *input.Unit.Value != price.NoUnit {
		input.UnitRate = check.Given(form.OptionalDollars("unit_usd_micros"))
	}
	input.Tiers = check.Given(new(readTiers(form)))
	percents := map[string]int64{}
	for _, service := range form.Values("services") {
		if percent := form.OptionalPercent("service_percent." + service); percent != nil {
			percents[service] = *percent
		}
	}
	input.ServicePercent = check.Given(&percents)
}

func readTiers(form *web.Input) []price.TierInput {
	var tiers []price.TierInput
	for i := range price.MaxTiers {
		prefix := fmt.Sprintf("tiers.%d.", i)
		rate := func(kind price.Kind) *money.Micros { return form.OptionalDollars(prefix + kind.Field()) }
		tier := price.TierInput{
			Above: form.Int(prefix + "above_input_tokens"), Input: rate(price.KindInput), Output: rate(price.KindOutput),
			CacheRead: rate(price.KindCacheRead), CacheWrite: rate(price.KindCacheWrite),
			CacheWrite1h: rate(price.KindCacheWrite1h),
		}
		if tier != (price.TierInput{}) || strings.TrimSpace(form.Text(prefix+"above_input_tokens")) != "" {
			tiers = append(tiers, tier)
		}
	}
	return tiers
}
