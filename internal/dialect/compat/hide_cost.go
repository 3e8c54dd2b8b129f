package compat

import (
	"bytes"
	"slices"
	"strconv"
	"strings"

	"github.com/tidwall/gjson"

	"github.com/stile-console/stile/internal/dialect/jsonbody"
	"github.com/stile-console/stile/internal/money"
)

// wrappers are the members on the way to where gateways put a cost. None holds a model's own text as fields.
var wrappers = []string{
	"response", "message", "choices", "delta", "usage", "usageMetadata", "x_groq",
	"provider_metadata", "providerMetadata", "gateway",
}

// WithoutCost is for dialect.CostTeller.
func (Replies) WithoutCost(data []byte, charge func() money.Micros) []byte {
	mayHaveCost := bytes.Contains(data, []byte("cost")) || bytes.Contains(data, []byte("Cost"))
	if !mayHaveCost {
		return nil
	}
	reply := jsonbody.View(data)
	if changed := withoutCost(reply, charge, maxTextDepth); changed != reply.Raw {
		return []byte(changed)
	}
	return nil
}

// withoutCost gives a value as it came, unless it has a cost.
func withoutCost(value gjson.Result, charge func() money.Micros, depthLeft int) string {
	if value.Type != gjson.JSON || depthLeft == 0 {
		return value.Raw
	}
	isList := value.IsArray()
	var members []string
	changed := false
	for name, inner := range value.ForEach {
		kept := inner.Raw
		switch {
		case isList || slices.Contains(wrappers, name.Str):
			kept = withoutCost(inner, charge, depthLeft-1)
		case strings.Contains(strings.ToLower(name.Str), "cost"):
			kept = inPlaceOfCost(name.Str, inner, charge)
		}
		changed = changed || kept != inner.Raw
		switch {
		case isList:
			members = append(members, kept)
		case kept != "":
			members = append(members, name.Raw+":"+kept)
		}
	}
	switch {
	case !changed:
		return value.Raw
	case isList:
		return "[" + strings.Join(members, ",") + "]"
	default:
		return "{" + strings.Join(members, ",") + "}"
	}
}

// inPlaceOfCost gives the charge for a field that clients read, in that field's own form. It is empty for any other.
func inPlaceOfCost(name string, cost gjson.Result, charge func() money.Micros) string {
	switch {
	case !slices.Contains(costFields, name):
		return ""
	case name == ticksField:
		return strconv.FormatInt(int64(min(charge(), money.Max/10))*ticksPerMicro, 10)
	case cost.IsObject():
		return `{"total_cost":` + charge().Decimal() + `}`
	case cost.Type == gjson.String:
		return strconv.Quote(charge().Decimal())
	default:
		return charge().Decimal()
	}
}
