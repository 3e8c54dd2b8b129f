package spend

import (
	"cmp"
	"context"
	"fmt"
	"maps"
	"net/url"
	"slices"

	"github.com/stile-console/stile/internal/dialect/known"
	"github.com/stile-console/stile/internal/money"
	"github.com/stile-console/stile/models/channel"
	"github.com/stile-console/stile/models/ledger"
	"github.com/stile-console/stile/models/usage"
	"github.com/stile-console/stile/views/ui"
)

const (
	chartModels = 5
	maxBars     = 92
)

// Latency writes milliseconds, or seconds once there are many.
func Latency(millis int64) string {
	if millis < 10_000 {
		return ui.Number(millis) + "\u00a0ms"
	}
	return fmt.Sprintf("%.1f\u00a0s", float64(millis)/1000)
}

// KeyName names the key of a call.
func KeyName(ctx context.Context, keys map[int64]string, id int64) string {
	if id == ledger.NoKey {
		return ui.T(ctx, "Chat")
	}
	return cmp.Or(keys[id], ui.T(ctx, "Deleted key"))
}

// NamedOptions makes options of names by id, in order of name.
func NamedOptions(names map[int64]string) []ui.Option {
	ids := slices.SortedFunc(maps.Keys(names), func(a, b int64) int { return cmp.Or(cmp.Compare(names[a], names[b]), cmp.Compare(a, b)) })
	return ui.Options(ids, func(id int64) ui.Option { return ui.Option{Value: ui.Digits(id), Label: names[id]} })
}

// Narrowed links to the first page of this list with more filters, each a name and then a value.
func Narrowed(ctx context.Context, filters ...string) string {
	query := url.Values{}
	maps.Copy(query, ui.VisitOf(ctx).Query)
	query.Del("before_id")
	for filter := range slices.Chunk(filters, 2) {
		query.Set(filter[0], filter[1])
	}
	return ui.VisitOf(ctx).Path + "?" + query.Encode()
}

func modelOptions(ctx context.Context, report usage.Report) []ui.Option {
	names := []string{ui.VisitOf(ctx).Query.Get("model")}
	for _, share := range report.Models {
		names = append(names, share.Key)
	}
	slices.Sort(names)
	return Plain(slices.DeleteFunc(slices.Compact(names), func(name string) bool { return name == "" }))
}

// bars stacks the costliest models and the rest. A long range puts several days in each bar.
func bars(ctx context.Context, report usage.Report) ui.Bars {
	chart := ui.Bars{Title: "Spend by day and model", Format: func(value int64) string { return money.Micros(value).String() }}
	for i, share := range report.Models[:min(len(report.Models), chartModels+1)] {
		if i == chartModels && len(report.Models) > chartModels+1 {
			share.Key = ui.T(ctx, "Other models")
		}
		chart.Series = append(chart.Series, ui.Series{Name: share.Key})
	}
	for days := range slices.Chunk(report.Days, len(report.Days)/(maxBars+1)+1) {
		label := ui.Day(ctx, days[0].Start)
		if len(days) > 1 {
			label = ui.Date(ctx, days[0].Start)
		}
		chart.Labels = append(chart.Labels, label)
		values := make([]int64, len(chart.Series))
		for i, share := range report.Models {
			for _, day := range days {
				values[min(i, chartModels)] += int64(day.ChargeByModel[share.Key])
			}
		}
		for i, value := range values {
			chart.Series[i].Values = append(chart.Series[i].Values, value)
		}
	}
	return chart
}

// Amount writes an optional amount as a field wants it.
func Amount(amount *money.Micros) string {
	if amount == nil {
		return ""
	}
	return amount.Decimal()
}

// KindName names the API of a kind of channel.
func KindName(kind channel.Kind) string { return known.Vendor(kind).Info().Name }

// KindOptions offers every kind of channel.
func KindOptions() []ui.Option {
	return ui.Options(known.Kinds(), func(kind channel.Kind) ui.Option {
		return ui.Option{Value: string(kind), Label: KindName(kind)}
	})
}

// Plain offers names as they are.
func Plain(names []string) []ui.Option {
	return ui.Options(names, func(name string) ui.Option { return ui.Option{Value: name, Label: name} })
}
