package web

import (
	"context"

	"github.com/stile-console/stile/internal/phrase"
)

// DoneUnless is Done unless a model call failed.
func (c *Context) DoneUnless(err error, path string, text phrase.Text) error {
	if err != nil {
		return err
	}
	return c.Done(path, text)
}

// Submit reads the form with read, and hands the result to a model call unless a value could not be read.
func Submit[In, Out any](c *Context, read func(form *Input) In, call func(input In) (Out, error)) (Out, error) {
	form := c.Form()
	input := read(form)
	if err := form.Err(); err != nil {
		var none Out
		return none, err
	}
	return call(input)
}

// Save is Submit for a model call that changes what the path's id names.
func Save[In, Out any](c *Context, read func(form *Input) In, update func(ctx context.Context, id int64, input In) (Out, error)) error {
	_, err := Submit(c, read, func(input In) (Out, error) { return update(c.Ctx, c.ID("id"), input) })
	return err
}

// GivenInt reads a whole number, or gives nil if the field was not sent. Empty is 0.
func (in *Input) GivenInt(name string) *int {
	if in.Given(name) == nil {
		return nil
	}
	return new(int(in.Int(name)))
}
