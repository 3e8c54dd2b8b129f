package web

import (
	"bytes"
	"encoding/json"
	"errors"
	"io"
	"net/http"
	"strings"
	"time"

	"github.com/stile-console/stile/internal/check"
	"github.com/stile-console/stile/internal/fault"
	"github.com/stile-console/stile/internal/secret"
)

const jsonType = "application/json"

// ReadJSON reads the body strictly: an unknown field is refused. An empty body is an empty object.
func (c *Context) ReadJSON(target any) error {
	body, err := io.ReadAll(c.Request().Body)
	body = bytes.TrimSpace(bytes.TrimPrefix(body, []byte("\ufeff")))
	if err != nil || len(body) == 0 {
		return err
	}
	decoder := json.NewDecoder(bytes.NewReader(body))
	decoder.DisallowUnknownFields()
	if err := decoder.Decode(target); err != nil {
		return explainJSON(err)
	}
	if decoder.InputOffset() != int64(len(body)) {
		return fault.Invalid("", "The body is not valid JSON: %s.", "more follows the value")
	}
	return nil
}

func explainJSON(err error) error {
	if failure := fault.From(err); failure != nil {
		return failure
	}
	if mismatch, ok := errors.AsType[*json.UnmarshalTypeError](err); ok {
		return fault.Invalid(mismatch.Field, "This cannot be a JSON %s.", check.Clip(mismatch.Value, 40))
	}
	if badTime, ok := errors.AsType[*time.ParseError](err); ok {
		return fault.Invalid("", "%q is not an RFC 3339 time, such as 2027-03-31T18:00:00Z.", check.Clip(badTime.Value, 40))
	}
	if field, unknown := strings.CutPrefix(err.Error(), "json: unknown field "); unknown {
		return fault.Invalid(check.Clip(strings.Trim(field, `"`), 80), "There is no such field.")
	}
	return fault.Invalid("", "The body is not valid JSON: %s.", check.Clip(err.Error(), 120))
}

// Reply answers with JSON.
func (c *Context) Reply(status int, value any) error {
	body, err := json.Marshal(value)
	if err != nil {
		return err
	}
	return c.Send(status, jsonType, append(body, '\n'))
}

// ReplyTagged answers with JSON and its hash as the ETag, or with 304 if the caller has that already.
func (c *Context) ReplyTagged(value any) error {
	body, err := json.Marshal(value)
	if err != nil {
		return err
	}
	tag := `"` + secret.Hash(string(body))[:32] + `"`
	c.Response().Header().Set("ETag", tag)
	if strings.Contains(c.Request().Header.Get("If-None-Match"), tag) {
		return c.NoContent(http.StatusNotModified)
	}
	return c.Send(http.StatusOK, jsonType, body)
}
