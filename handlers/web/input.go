package web

import (
	"cmp"
	"errors"
	"io"
	"mime/multipart"
	"net/http"
	"net/url"
	"regexp"
	"strconv"
	"strings"
	"time"

	"golang.org/x/text/width"

	"github.com/stile-console/stile/internal/check"
	"github.com/stile-console/stile/internal/fault"
	"github.com/stile-console/stile/internal/money"
	"github.com/stile-console/stile/internal/when"
	"github.com/stile-console/stile/models/db"
)

// Input reads typed values from a form or a query. It keeps the first failure: read all, then ask Err.
type Input struct {
	values url.Values
	files  map[string][]*multipart.FileHeader
	zone   *time.Location
	err    error
}

// Upload is a file from a form.
type Upload struct {
	Name string
	Data []byte
}

// Form reads the posted form.
func (c *Context) Form() *Input {
	request, input := c.Request(), &Input{zone: c.ReaderZone()}
	err := cmp.Or(request.ParseForm(), request.ParseMultipartForm(c.Route.BodyLimit))
	if _, tooLarge := errors.AsType[*http.MaxBytesError](err); tooLarge {
		input.err = err
	} else if err != nil && !errors.Is(err, http.ErrNotMultipart) {
		input.err = fault.Invalid("", "The form could not be read.")
	}
	if request.MultipartForm != nil {
		input.files = request.MultipartForm.File
	}
	input.values = request.PostForm
	return input
}

// Query reads the URL's query.
func (c *Context) Query() *Input { return &Input{values: c.QueryParams(), zone: c.ReaderZone()} }

// Err gives the first failure.
func (in *Input) Err() error { return in.err }

// Fail keeps a failure of the caller's own, if it is the first.
func (in *Input) Fail(err error) { in.err = cmp.Or(in.err, err) }

// Text gives a value as it was typed.
func (in *Input) Text(name string) string { return in.values.Get(name) }

// Given gives a value, or nil if the field was not sent.
func (in *Input) Given(name string) *string {
	if !in.values.Has(name) {
		return nil
	}
	return new(in.Text(name))
}

// Bool reports a ticked box.
func (in *Input) Bool(name string) bool {
	switch strings.ToLower(strings.TrimSpace(in.Text(name))) {
	case "true", "1", "on", "yes":
		return true
	default:
		return false
	}
}

// Values gives every value sent under a name. The result is never nil.
func (in *Input) Values(name string) []string { return append([]string{}, in.values[name]...) }

// List splits a value at commas, semicolons and white space. The result is never nil.
func (in *Input) List(name string) []string {
	return append([]string{}, strings.Fields(listSeparators.Replace(in.Text(name)))...)
}

// Int reads a whole number. Empty is 0.
func (in *Input) Int(name string) int64 { return *cmp.Or(in.OptionalInt(name), new(int64)) }

// OptionalInt reads a whole number. Empty is nil.
func (in *Input) OptionalInt(name string) *int64 { return optional(in, name, parseInt) }

// OptionalPercent reads a whole number that may have a percent sign, and gives nil for an empty field.
func (in *Input) OptionalPercent(name string) *int64 {
	return optional(in, name, func(field, text string) (int64, error) {
		return parseInt(field, strings.TrimSuffix(strings.TrimSpace(width.Narrow.String(text)), "%"))
	})
}

// GivenInt reads a whole number, or gives nil if the field was not sent. Empty is 0.
func (in *Input) GivenInt(name string) *int {
	if in.Given(name) == nil {
		return nil
	}
	return new(int(in.Int(name)))
}

// Version reads the version that the editor saw, if the form has one.
func (in *Input) Version() *int64 { return in.OptionalInt("version") }

// IDs reads every number sent under a name. The result is never nil.
func (in *Input) IDs(name string) []int64 {
	ids := make([]int64, len(in.values[name]))
	for i, text := range in.values[name] {
		var err error
		ids[i], err = parseInt(name, text)
		in.Fail(err)
	}
	return ids
}

// Dollars reads an amount. Empty is 0.
func (in *Input) Dollars(name string) money.Micros {
	return *cmp.Or(in.OptionalDollars(name), new(money.Micros))
}

// OptionalDollars reads an amount. Empty is nil.
func (in *Input) OptionalDollars(name string) *money.Micros { return optional(in, name, money.Parse) }

// Time reads a date with an optional time, in the reader's zone. Empty is nil.
func (in *Input) Time(name string) *time.Time {
	return optional(in, name, func(field, text string) (time.Time, error) { return when.Parse(field, text, in.zone) })
}

// DayEnd reads the last day of a range, and gives the instant after it. Empty is nil.
func (in *Input) DayEnd(name string) *time.Time {
	day := in.Time(name)
	if day == nil {
		return nil
	}
	return new(day.In(in.zone).AddDate(0, 0, 1).UTC())
}

// Paging reads limit and before_id.
func (in *Input) Paging() db.Paging {
	positive := func(name string) int64 {
		number := in.OptionalInt(name)
		if number != nil && *number <= 0 {
			in.Fail(fault.Invalid(name, "Enter a positive number."))
		}
		return *cmp.Or(number, new(int64))
	}
	return db.Paging{Limit: int(min(positive("limit"), db.MaxPageSize)), BeforeID: positive("before_id")}
}

// Uploads reads the files sent under a name.
func (in *Input) Uploads(name string) []Upload {
	var uploads []Upload
	for _, header := range in.files[name] {
		file, err := header.Open()
		if err != nil {
			in.Fail(err)
			continue
		}
		data, err := io.ReadAll(file)
		in.Fail(errors.Join(err, file.Close()))
		uploads = append(uploads, Upload{Name: header.Filename, Data: data})
	}
	return uploads
}

func optional[T any](in *Input, name string, parse func(field, text string) (T, error)) *T {
	if strings.TrimSpace(in.Text(name)) == "" {
		return nil
	}
	value, err := parse(name, in.Text(name))
	in.Fail(err)
	return &value
}

var (
	listSeparators = strings.NewReplacer(",", " ", ";", " ", "，", " ", "；", " ", "、", " ")
	groupedDigits  = regexp.MustCompile(`^-?[1-9]\d{0,2}([, ]\d{3})+$`)
)

func parseInt(field, text string) (int64, error) {
	digits := strings.TrimSpace(width.Narrow.String(text))
	if groupedDigits.MatchString(digits) {
		digits = strings.NewReplacer(",", "", " ", "").Replace(digits)
	}
	number, err := strconv.ParseInt(digits, 10, 64)
	if err != nil {
		return 0, fault.Invalid(field, "%q is not a whole number.", check.Clip(text, 40))
	}
	return number, nil
}
