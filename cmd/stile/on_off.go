package main

import (
	"fmt"
	"slices"

	"github.com/alecthomas/kong"

	"github.com/stile-console/stile/internal/check"
)

// onOff is a boolean flag that takes the usual spellings, and is checked with the other settings so that its failure names the variable.
type onOff string

// IsBool lets the flag stand without a value.
func (*onOff) IsBool() bool { return true }

// Decode keeps the text as it was typed.
func (o *onOff) Decode(ctx *kong.DecodeContext) error {
	*o = "true"
	if ctx.Scan.Peek().Type == kong.FlagValueToken {
		*o = onOff(fmt.Sprint(ctx.Scan.Pop().Value))
	}
	return nil
}

func (o *onOff) value() (bool, error) {
	if *o == "" {
		return false, nil
	}
	on := []onOff{"true", "1", "yes", "on"}
	err := check.OneOf("", o, append(on, "false", "0", "no", "off")...)
	return slices.Contains(on, *o), err
}
