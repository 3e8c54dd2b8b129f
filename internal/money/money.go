// Package money reads and writes amounts as whole millionths, so that no sum is ever rounded.
package money

import (
	"fmt"
	"regexp"
	"strconv"
	"strings"

	"golang.org/x/text/width"

	"github.com/stile-console/stile/internal/check"
	"github.com/stile-console/stile/internal/fault"
)

// Micros is an amount in millionths of a dollar.
type Micros int64

const (
	// Dollar is one dollar.
	Dollar Micros = 1_000_000
	// Cent is one cent.
	Cent = Dollar / 100
	// Max bounds any single amount, which keeps sums far from overflow and exact in JSON.
	Max = 1_000_000_000 * Dollar
)

// String gives dollars with separators and every decimal that matters: $1,234.50 or $0.000075.
func (m Micros) String() string {
	if m < 0 {
		return "-" + (-m).String()
	}
	whole, fraction, _ := strings.Cut(m.Decimal(), ".")
	for i := len(whole) - 3; i > 0; i -= 3 {
		whole = whole[:i] + "," + whole[i:]
	}
	return "$" + whole + "." + fraction
}

// Short gives a headline figure: cents, or three significant digits of less than a dollar.
func (m Micros) Short() string {
	if m < 0 {
		return "-" + (-m).Short()
	}
	step := Micros(1)
	for step < Cent && m >= 1000*step {
		step *= 10
	}
	return ((m + step/2) / step * step).String()
}

// Decimal gives the bare number, as forms and spreadsheets want it: 1234.50.
func (m Micros) Decimal() string {
	if m < 0 {
		return "-" + (-m).Decimal()
	}
	fraction := fmt.Sprintf("%06d", int64(m%Dollar))
	return strconv.FormatInt(int64(m/Dollar), 10) + "." + fraction[:2] + strings.TrimRight(fraction[2:], "0")
}

var (
	decoration     = strings.NewReplacer("us$", "", "usd", "", "$", "", " ", "", "\u00a0", "", "\u202f", "", "'", "", "\u2212", "-")
	ambiguousComma = regexp.MustCompile(`^[1-9]\d{0,2},\d{3}$`)
	commaGroups    = regexp.MustCompile(`^[1-9]\d{0,2}(,\d{3})+(\.\d*)?$`)
	pointGroups    = regexp.MustCompile(`^[1-9]\d{0,2}((\.\d{3})+,\d*|(\.\d{3}){2,})$`)
	plainDecimal   = regexp.MustCompile(`^(\d+\.?\d*|\.\d+)$`)
)

// Parse reads dollars as people type them: 5, $5.00, 1,234.50, 0,15. A lone point is always the decimal mark.
func Parse(field, text string) (Micros, error) {
	shown := check.Clip(strings.TrimSpace(text), 40)
	digits := decoration.Replace(strings.ToLower(width.Narrow.String(strings.TrimSpace(text))))
	digits, negative := strings.CutPrefix(strings.TrimPrefix(digits, "+"), "-")
	switch {
	case ambiguousComma.MatchString(digits):
		return 0, fault.Invalid(field, "%q is ambiguous: the comma may mark decimals or thousands. Write it without the comma.", shown)
	case commaGroups.MatchString(digits):
		digits = strings.ReplaceAll(digits, ",", "")
	case pointGroups.MatchString(digits):
		digits = strings.ReplaceAll(digits, ".", "")
	}
	digits = strings.Replace(digits, ",", ".", 1)
	if !plainDecimal.MatchString(digits) {
		return 0, fault.Invalid(field, "%q is not an amount. Write it like 12.50.", shown)
	}
	whole, fraction, _ := strings.Cut(digits, ".")
	fraction = strings.TrimRight(fraction, "0")
	if len(fraction) > 6 {
		return 0, fault.Invalid(field, "Use at most six decimals.")
	}
	amount, err := strconv.ParseInt(whole+fraction+strings.Repeat("0", 6-len(fraction)), 10, 64)
	if err != nil || Micros(amount) > Max {
		return 0, fault.Invalid(field, "The largest amount is %s.", Max)
	}
	if negative {
		amount = -amount
	}
	return Micros(amount), nil
}

// Between checks that an amount lies in a closed range.
func Between(field string, amount, low, high Micros) error {
	if amount < low || amount > high {
		return fault.Invalid(field, "Enter an amount from %s to %s.", low, high)
	}
	return nil
}
