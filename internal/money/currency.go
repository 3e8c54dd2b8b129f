package money

import (
	"math/big"
	"slices"
	"strings"

	"golang.org/x/text/currency"

	"github.com/stile-console/stile/internal/check"
	"github.com/stile-console/stile/internal/fault"
)

// Currency is an ISO 4217 code in upper case.
type Currency string

// USD is the currency of balances and prices.
const USD Currency = "USD"

// The currencies whose minor unit is not the hundredth, as Stripe lists them.
var (
	zeroDecimal = []Currency{
		"BIF", "CLP", "DJF", "GNF", "JPY", "KMF", "KRW", "MGA", "PYG", "RWF", "VND", "VUV", "XAF", "XOF", "XPF",
	}
	threeDecimal = []Currency{"BHD", "JOD", "KWD", "OMR", "TND"}
	// These are sent in hundredths, but only whole units can be charged.
	wholeOnly = []Currency{"ISK", "UGX"}
)

// Check settles the spelling of a code.
func (c *Currency) Check() error {
	unit, err := currency.ParseISO(strings.TrimSpace(string(*c)))
	if err != nil {
		return fault.Invalid("currency",
			"%q is not a currency code. Use one such as USD, EUR or CNY.", check.Clip(string(*c), 20))
	}
	*c = Currency(unit.String())
	return nil
}

// Convert gives what dollars cost at a rate, in millionths of the currency, rounded up to what can be charged.
func (c Currency) Convert(dollars, rate Micros) (Micros, error) {
	step := Cent
	if slices.Contains(zeroDecimal, c) || slices.Contains(wholeOnly, c) {
		step = Dollar
	}
	divisor := int64(step * Dollar)
	steps := new(big.Int).Mul(big.NewInt(int64(dollars)), big.NewInt(int64(rate)))
	steps.Add(steps, big.NewInt(divisor-1))
	steps.Quo(steps, big.NewInt(divisor))
	if steps.Cmp(big.NewInt(int64(Max/step))) > 0 {
		return 0, fault.Invalid("amount", "This is more than can be paid at once in %s.", c)
	}
	return Micros(steps.Int64()) * step, nil
}

// MinorUnit is the unit in which a gateway that takes whole numbers counts the currency.
func (c Currency) MinorUnit() Micros {
	switch {
	case slices.Contains(zeroDecimal, c):
		return Dollar
	case slices.Contains(threeDecimal, c):
		return Cent / 10
	default:
		return Cent
	}
}
