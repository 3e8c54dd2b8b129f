package ui

import (
	"context"
	"strconv"
	"strings"
	"time"

	"github.com/stile-console/stile/views/lang"
)

// Number writes an integer with separators.
func Number[N ~int | ~int64](value N) string {
	if value < 0 {
		return "-" + Number(-value)
	}
	digits := Digits(value)
	for i := len(digits) - 3; i > 0; i -= 3 {
		digits = digits[:i] + "," + digits[i:]
	}
	return digits
}

// Digits writes an integer as a form field wants it.
func Digits[N ~int | ~int64](value N) string { return strconv.FormatInt(int64(value), 10) }

// Bytes writes a size in binary units, to two decimals at most.
func Bytes(bytes int64) string {
	size, units := float64(bytes), []string{"B", "KiB", "MiB", "GiB", "TiB", "PiB", "EiB"}
	for size >= 1024 {
		size, units = size/1024, units[1:]
	}
	return strings.TrimSuffix(strings.TrimRight(strconv.FormatFloat(size, 'f', 2, 64), "0"), ".") + "\u00a0" + units[0]
}

// Date writes a day in the reader's zone.
func Date(ctx context.Context, moment time.Time) string {
	return inZone(ctx, moment, "2 Jan 2006", "2006年1月2日")
}

// Day writes a day without its year, for an axis.
func Day(ctx context.Context, moment time.Time) string {
	return inZone(ctx, moment, "2 Jan", "1月2日")
}

// DateTime writes an instant to the minute in the reader's zone.
func DateTime(ctx context.Context, moment time.Time) string {
	return inZone(ctx, moment, "2 Jan 2006, 15:04", "2006年1月2日 15:04")
}

// LocalInput writes an optional instant as a datetime-local field wants it.
func LocalInput(ctx context.Context, moment *time.Time) string {
	if moment == nil {
		return ""
	}
	return moment.In(VisitOf(ctx).Zone).Format("2006-01-02T15:04")
}

func inZone(ctx context.Context, moment time.Time, english, chinese string) string {
	visit := VisitOf(ctx)
	if visit.Language == lang.Chinese {
		return moment.In(visit.Zone).Format(chinese)
	}
	return moment.In(visit.Zone).Format(english)
}
