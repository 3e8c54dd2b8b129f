package listprice

import (
	"bytes"
	_ "embed"
	"encoding/json"
	"slices"
	"strings"
	"sync"
)

//go:embed builtin.json
var builtinJSON []byte

var builtin = sync.OnceValues(func() (File, error) { return Parse(builtinJSON) })

// File is a price list in the format of Pydantic's genai-prices, less what prices nothing.
type File struct {
	// Date is a day such as 2026-10-15. The makers' own file is a bare list of providers, and has none.
	Date      string     `json:"date"`
	Providers []provider `json:"providers"`
}

type provider struct {
	ID     string  `json:"id"`
	Name   string  `json:"name"`
	Models []model `json:"models"`
}

// model keeps its prices unread, so that one odd entry does not spoil a file.
type model struct {
	ID       string          `json:"id"`
	Match    rule            `json:"match"`
	Prices   json.RawMessage `json:"prices"`
	Variants json.RawMessage `json:"price_variants,omitempty"`
}

// rule says which names mean a model.
type rule struct {
	Or         []rule `json:"or,omitempty"`
	And        []rule `json:"and,omitempty"`
	Equals     string `json:"equals,omitempty"`
	EndsWith   string `json:"ends_with,omitempty"`
	StartsWith string `json:"starts_with,omitempty"`
	Contains   string `json:"contains,omitempty"`
	Regex      string `json:"regex,omitempty"`
}

// Parse reads the makers' data.json, or a dated file like the built-in one. Its errors are those of encoding/json.
func Parse(data []byte) (File, error) {
	var file File
	if isList(data) {
		err := json.Unmarshal(data, &file.Providers)
		return file, err
	}
	err := json.Unmarshal(data, &file)
	return file, err
}

func isList(data []byte) bool { return bytes.HasPrefix(bytes.TrimSpace(data), []byte("[")) }

// alias is a name that a rule spells out. It is open if the rule lets more follow it.
type alias struct {
	name string
	open bool
}

// aliases reads a rule narrowly. As it is written, the rule of "kimi-k2.5" also fits any dearer "kimi-k2.5-pro".
func (r rule) aliases() []alias {
	if name := r.Equals + r.EndsWith; name != "" {
		return []alias{{name: name}}
	}
	if stem := r.StartsWith + r.Contains; stem != "" {
		return []alias{{name: strings.TrimRight(stem, "-@"), open: true}}
	}
	// An "and" is a name with exceptions, or else pieces that are no name by themselves.
	named := slices.DeleteFunc(slices.Clone(r.And), func(part rule) bool { return part.Regex != "" })
	if len(named) == 1 {
		return named[0].aliases()
	}
	var all []alias
	for _, part := range r.Or {
		all = append(all, part.aliases()...)
	}
	return all
}
