package money_test

import (
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/stile-console/stile/internal/money"
)

func TestParseReadsWhatPeopleType(t *testing.T) {
	for text, want := range map[string]money.Micros{
		"5": 5_000_000, " $5.00 ": 5_000_000, "0,15": 150_000, "0,150": 150_000, ".5": 500_000, "-2.5": -2_500_000, "-$1": -1_000_000,
		"1,234.50": 1_234_500_000, "1.234,50": 1_234_500_000, "1 234,5": 1_234_500_000, "1,000,000": 1_000_000_000_000,
		"0.000001": 1, "１２．５": 12_500_000, "3 USD": 3_000_000, "1.875": 1_875_000,
	} {
		got, err := money.Parse("amount", text)
		require.NoError(t, err, text)
		require.Equal(t, want, got, text)
	}
}

func TestParseNamesTheCause(t *testing.T) {
	for text, cause := range map[string]string{
		"1,234": "ambiguous", "": "not an amount", "five": "not an amount", "1.2.3": "not an amount", "--1": "not an amount",
		"0.0000001": "six decimals", "99999999999999999999": "largest", "1000000001": "largest",
	} {
		_, err := money.Parse("amount", text)
		require.ErrorContains(t, err, cause, text)
	}
}

func TestStringKeepsEveryDecimalThatMatters(t *testing.T) {
	for amount, want := range map[money.Micros]string{0: "$0.00", 75: "$0.000075", -1_234_500_000: "-$1,234.50", 100_000_000: "$100.00"} {
		require.Equal(t, want, amount.String())
	}
}

func TestShortKeepsCentsOrThreeDigits(t *testing.T) {
	for amount, want := range map[money.Micros]string{
		0: "$0.00", 75: "$0.000075", 4567: "$0.00457", 178_620: "$0.179", 999_600: "$1.00", 36_154_999: "$36.15",
		-106_705: "-$0.107", 1_234_565_000: "$1,234.57",
	} {
		require.Equal(t, want, amount.Short())
	}
}
