package ui

import (
	"strconv"

	"github.com/stile-console/stile/internal/phrase"
)

const (
	chartColours   = 6
	chartGridLines = 4
	chartAxisMarks = 4
)

// Bars is the data of a stacked bar chart.
type Bars struct {
	Title phrase.Text
	// Labels names each bar, and every series has one value for each.
	Labels []string
	// Series beyond the sixth repeat the colours.
	Series []Series
	Format func(value int64) string
	// Binary puts the grid lines on powers of two, for bytes.
	Binary bool
}

// Series is one colour of a chart.
type Series struct {
	Name   string
	Values []int64
}

// stacked sums the first series of a bar.
func (b Bars) stacked(bar, series int) int64 {
	var sum int64
	for _, one := range b.Series[:series] {
		sum += one.Values[bar]
	}
	return sum
}

func (b Bars) tallest() int64 {
	var tallest int64
	for bar := range b.Labels {
		tallest = max(tallest, b.stacked(bar, len(b.Series)))
	}
	return tallest
}

// gridStep is the smallest round distance between grid lines that fits the tallest bar.
func (b Bars) gridStep() int64 {
	factors, base := []int64{1, 2, 5}, int64(10)
	if b.Binary {
		factors, base = []int64{1}, 2
	}
	least := (b.tallest() + chartGridLines - 1) / chartGridLines
	for scale := int64(1); ; scale *= base {
		for _, factor := range factors {
			if factor*scale >= least {
				return factor * scale
			}
		}
	}
}

// across gives a position in bars as a share of the width, so that the chart stretches while its text does not.
func (b Bars) across(bars float64) string { return percent(bars / float64(len(b.Labels))) }

func (b Bars) isMarked(bar int) bool {
	every := (len(b.Labels) + chartAxisMarks - 1) / chartAxisMarks
	return bar%every == every/2
}

func percent(share float64) string { return strconv.FormatFloat(100*share, 'f', 2, 64) + "%" }

func seriesClass(series int) string { return "series-" + strconv.Itoa(series%chartColours) }
