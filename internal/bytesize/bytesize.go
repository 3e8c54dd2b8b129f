// Package bytesize reads and writes amounts of traffic. Every unit is binary.
package bytesize

import (
	"math/big"
	"regexp"
	"strconv"
	"strings"

	"golang.org/x/text/width"

	"github.com/stile-console/stile/internal/check"
	"github.com/stile-console/stile/internal/fault"
)

// The units.
const (
	KiB int64 = 1 << (10 * (iota + 1))
	MiB
	GiB
	TiB
	PiB
)

// Max bounds an amount, which keeps it exact in JSON.
const Max = 4 * PiB

const maxTextLength = 40

var (
	unitNames = []string{"B", "KiB", "MiB", "GiB", "TiB", "PiB"}

	amount         = regexp.MustCompile(`^([\d.,]*\d[.,]?) ?([a-z]*)$`)
	unit           = regexp.MustCompile(`^(?:([kmgtp])(?:i|b|ib|bytes?)?|b|bytes?)$`)
	spacedGroups   = regexp.MustCompile(`^[1-9]\d{0,2}([ ']\d{3})+\b`)
	ambiguousComma = regexp.MustCompile(`^[1-9]\d{0,2},\d{3}$`)
	ambiguousPoint = regexp.MustCompile(`^[1-9]\d{0,2}\.\d{3}$`)
	commaGroups    = regexp.MustCompile(`^[1-9]\d{0,2}(,\d{3})+(\.\d*)?$`)
	pointGroups    = regexp.MustCompile(`^[1-9]\d{0,2}(\.\d{3})+(,\d*)?$`)
)

// Parse reads an amount as people type it: 10GiB, 10 gb, 1.5G, 1,5 GB, 2T. A bare number is MiB, and "unlimited" is 0.
func Parse(field, text string) (int64, error) {
	shown := check.Clip(strings.TrimSpace(text), maxTextLength)
	clean := strings.Join(strings.Fields(strings.ToLower(width.Narrow.String(shown))), " ")
	if clean == "unlimited" || clean == "∞" {
		return 0, nil
	}
	if strings.HasPrefix(clean, "-") || strings.HasPrefix(clean, "\u2212") {
		return 0, fault.Invalid(field, "An amount of traffic cannot be negative.")
	}
	clean = spacedGroups.ReplaceAllStringFunc(strings.TrimPrefix(clean, "+"), strings.NewReplacer(" ", "", "'", "").Replace)
	parts := amount.FindStringSubmatch(clean)
	if parts == nil || shown != strings.TrimSpace(text) {
		return 0, unreadable(field, shown)
	}
	scale, known := scaleOf(parts[2])
	if !known {
		return 0, fault.Invalid(field, "%q is not a unit. Use B, KiB, MiB, GiB, TiB or PiB.", parts[2])
	}
	digits := parts[1]
	switch {
	case ambiguousComma.MatchString(digits), ambiguousPoint.MatchString(digits):
		return 0, fault.Invalid(field, "%q is ambiguous: the separator may mark decimals or thousands. Leave it out, or use fewer decimals.", shown)
	case commaGroups.MatchString(digits):
		digits = strings.ReplaceAll(digits, ",", "")
	case pointGroups.MatchString(digits):
		digits = strings.ReplaceAll(digits, ".", "")
	}
	number, ok := new(big.Rat).SetString(strings.Replace(digits, ",", ".", 1))
	if !ok {
		return 0, unreadable(field, shown)
	}
	bytes, err := strconv.ParseInt(number.Mul(number, big.NewRat(scale, 1)).FloatString(0), 10, 64)
	if err != nil || bytes > Max {
		return 0, fault.Invalid(field, "The largest amount is %s.", Exact(Max))
	}
	if bytes == 0 && number.Sign() != 0 {
		return 0, fault.Invalid(field, "%q is less than one byte.", shown)
	}
	return bytes, nil
}

// Exact writes an amount so that Parse gives the same bytes back.
func Exact(bytes int64) string {
	if bytes == 0 {
		return "0"
	}
	for power := len(unitNames) - 1; power > 0; power-- {
		scale := int64(1) << (10 * power)
		number := strconv.FormatFloat(float64(bytes)/float64(scale), 'f', 2, 64)
		text := strings.TrimSuffix(strings.TrimRight(number, "0"), ".") + " " + unitNames[power]
		if bytes >= scale && (bytes%scale == 0 || readsAs(text, bytes)) {
			return text
		}
	}
	return strconv.FormatInt(bytes, 10) + " B"
}

func readsAs(text string, bytes int64) bool {
	parsed, err := Parse("", text)
	return err == nil && parsed == bytes
}

func scaleOf(name string) (int64, bool) {
	if name == "" {
		return MiB, true
	}
	parts := unit.FindStringSubmatch(name)
	if parts == nil {
		return 0, false
	}
	if parts[1] == "" {
		return 1, true
	}
	return KiB << (10 * strings.Index("kmgtp", parts[1])), true
}

func unreadable(field, shown string) error {
	return fault.Invalid(field, "%q is not an amount of traffic. Write it like 10 GiB.", shown)
}
