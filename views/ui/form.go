package ui

import (
	"context"
	"math/rand/v2"
	"strconv"

	"github.com/a-h/templ"

	"github.com/stile-console/stile/internal/phrase"
)

// Field describes a form control. Its name is the one that a fault.Error points at.
type Field struct {
	Name  string
	Label phrase.Text
	Value string
	Hint  phrase.Text
	// Type is an input's type, and text when empty.
	Type        string
	Placeholder string
	Required    bool
	// Attrs adds attributes, such as autocomplete or rows.
	Attrs templ.Attributes
}

// Option is one choice of a select or a group of boxes.
type Option struct {
	Value, Label string
}

// Choice makes an option with a translated label.
func Choice[S ~string](ctx context.Context, value S, label phrase.Text) Option {
	return Option{Value: string(value), Label: T(ctx, label)}
}

// Options makes an option of each item.
func Options[T any](items []T, option func(T) Option) []Option {
	options := make([]Option, len(items))
	for i, item := range items {
		options[i] = option(item)
	}
	return options
}

// newID is random so that a fragment's ids cannot clash with those of the page it lands in.
func newID() string { return "f" + strconv.FormatUint(rand.Uint64()>>24, 36) }

// posts makes a form post through htmx, and as a plain form where there is no script.
func posts(path, question string) templ.Attributes {
	attributes := templ.Attributes{"method": "post", "action": path, "hx-post": path, "hx-swap": "outerHTML", "hx-sync": "this:drop"}
	if question != "" {
		attributes["hx-confirm"] = question
	}
	return attributes
}

func (f Field) attributes(id string) templ.Attributes {
	attributes := templ.Attributes{"id": id, "name": f.Name, "required": f.Required}
	if f.Hint != "" {
		attributes["aria-describedby"] = id + "-hint"
	}
	if f.Placeholder != "" {
		attributes["placeholder"] = f.Placeholder
	}
	for name, value := range f.Attrs {
		attributes[name] = value
	}
	return attributes
}
