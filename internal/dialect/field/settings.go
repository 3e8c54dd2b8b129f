package field

import (
	"slices"
	"strings"

	"github.com/stile-console/stile/internal/catalogue"
	"github.com/stile-console/stile/internal/check"
	"github.com/stile-console/stile/internal/dialect"
)

// Set makes a setting of what was read from a value. It is not set if the value is not given.
func Set[T any](from Value, read T) dialect.Setting[T] {
	if !from.IsGiven() {
		return dialect.Setting[T]{}
	}
	return dialect.Setting[T]{Value: read, Field: from.Path()}
}

// NumberSetting reads a number.
func (v Value) NumberSetting() dialect.Setting[float64] { return Set(v, v.Number()) }

// CountSetting reads a count. Clients write "no limit" as zero or less, so that is not set.
func (v Value) CountSetting() dialect.Setting[int64] {
	if v.Count() <= 0 {
		return dialect.Setting[int64]{}
	}
	return Set(v, v.Count())
}

// FlagSetting reads a boolean, and is set only if that has some value.
func (v Value) FlagSetting(when bool) dialect.Setting[bool] {
	if v.Flag() != when {
		return dialect.Setting[bool]{}
	}
	return Set(v, true)
}

// TextsSetting reads a string or a list of them. It is set if one is not empty.
func (v Value) TextsSetting() dialect.Setting[[]string] {
	var texts []string
	if v.IsText() {
		texts = []string{v.Text()}
	} else {
		for item := range v.Items() {
			texts = append(texts, item.Text())
		}
	}
	texts = slices.DeleteFunc(texts, func(text string) bool { return text == "" })
	if len(texts) == 0 {
		return dialect.Setting[[]string]{}
	}
	return Set(v, texts)
}

// Effort reads the name of an effort in any case. It is empty for a missing one.
func (v Value) Effort() catalogue.Effort {
	effort := catalogue.Effort(strings.Clone(v.Text()))
	if effort != "" {
		v.Fail(check.OneOf("", &effort, catalogue.Efforts...))
	}
	return effort
}

// OneChoice refuses a count of answers above one.
func (v Value) OneChoice() {
	if v.Count() > 1 {
		v.Refuse()
	}
}
