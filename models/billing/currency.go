package billing

import (
	"math/big"
	"slices"
	"strings"

	"golang.org/x/text/currency"

	"github.com/stile-console/stile/internal/check"
	"github.com/stile-console/stile/internal/fault"
	"github.com/stile-console/stile/internal/money"
)

// Currency is an ISO 4217 code in upper case.
type Currency string

// Stripe's lists of currencies whose minor unit is not the hundredth.
var (
	zeroDecimal  = []Currency{"BIF", "CLP", "DJF", "GNF", "JPY", "KMF", "KRW", "MGA", "PYG", "RWF", "VND", "VUV", "XAF", "XOF", "XPF"}
	threeDecimal = []Currency{"BHD", "JOD", "KWD", "OMR", "TND"}
	// These are sent in hundredths, but only whole units can be charged.
	wholeOnly = []Currency{"ISK", "UGX"}
)

func (c *Currency) check() error {
	unit, err := currency.ParseISO(strings.TrimSpace(string(*c)))
	if err != nil {
		return fault.Invalid("currency", "%q is not a currency code. Use one such as USD, EUR or CNY.", check.Clip(string(*c), 20))
	}
	*c = Currency(unit.String())
	return nil
}

// convert gives what dollars cost at a rate, in millionths of the currency, rounded up to what can be charged.
func (c Currency) convert(dollars, rate money.Micros) (money.Micros, error) {
	step := money.Cent
	if slices.Contains(zeroDecimal, c) || slices.Contains(wholeOnly, c) {
		step = money.Dollar
	}
	divisor := big.NewInt(int64(step * money.Dollar))
	steps := new(big.Int).Mul(big.NewInt(int64(dollars)), big.NewInt(int64(rate)))
	steps.Add(steps, divisor).Sub(steps, big.NewInt(1)).Quo(steps, divisor)
	if steps.Cmp(big.NewInt(int64(money.Max/step))) > 0 {
		return 0, fault.Invalid("amount", "This is more than can be paid at once in %s.", c)
	}
	return money.Micros(steps.Int64()) * step, nil
}

// minorUnit is the unit in which Stripe counts the currency.
func (c Currency) minorUnit() money.Micros {
	switch {
	case slices.Contains(zeroDecimal, c):
		return money.Dollar
	case slices.Contains(threeDecimal, c):
		return money.Cent / 10
	default:
		return money.Cent
	}
}
