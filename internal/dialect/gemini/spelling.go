package gemini

import (
	"math"
	"strconv"
	"strings"
	"unicode"

	"github.com/tidwall/gjson"

	"github.com/stile-console/stile/internal/check"
	"github.com/stile-console/stile/internal/dialect/jsonbody"
	"github.com/stile-console/stile/internal/fault"
)

// guarded reads an object of a request, whose fields Google takes in camelCase and in snake_case.
// Its methods take the name in camelCase. The first failure is kept by the request's whole body.
type guarded struct {
	object, whole *jsonbody.Object
	// path leads to the object, and ends in a dot unless it is empty.
	path string
	// names gives each member's name as it was written, by its folded name.
	names map[string]string
}

// guard refuses a field that is given in two spellings, since the upstream might act on the one that was not metered.
func guard(object, whole *jsonbody.Object, path string) guarded {
	g := guarded{object: object, whole: whole, path: path, names: map[string]string{}}
	for _, name := range object.Names() {
		folded := jsonbody.Fold(name)
		if _, repeated := g.names[folded]; repeated {
			whole.Fail(fault.Invalid(path+check.Clip(name, 80), "This field is given twice."))
		}
		g.names[folded] = name
	}
	return g
}

func inSnakeCase(name string) string {
	var snake strings.Builder
	for _, letter := range name {
		if unicode.IsUpper(letter) {
			snake.WriteByte('_')
		}
		snake.WriteRune(unicode.ToLower(letter))
	}
	return snake.String()
}

// written gives a field's name as the client wrote it, or nothing if the field is missing.
func (g guarded) written(name string) string { return g.names[jsonbody.Fold(name)] }

// field names a field in a refusal.
func (g guarded) field(name string) string { return g.path + check.Clip(g.written(name), 80) }

// raw gives a field's JSON in place, or nil if it is missing or null. A third spelling is a failure.
func (g guarded) raw(name string) []byte {
	written := g.written(name)
	if written == "" {
		return nil
	}
	if written != name && written != inSnakeCase(name) {
		g.whole.Fail(fault.Invalid(g.field(name), "Write this field as %q.", name))
		return nil
	}
	if raw := g.object.Raw(written); string(raw) != "null" {
		return raw
	}
	return nil
}

func (g guarded) value(name string) gjson.Result { return gjson.ParseBytes(g.raw(name)) }

// inner reads a field that is an object.
func (g guarded) inner(name string) (guarded, bool) {
	raw := g.raw(name)
	if raw == nil {
		return guarded{}, false
	}
	if raw[0] != '{' {
		g.whole.Fail(fault.Invalid(g.field(name), "This must be a JSON %s.", "object"))
		return guarded{}, false
	}
	object, err := jsonbody.Parse(raw, nil)
	if err != nil {
		failure := fault.From(err)
		g.whole.Fail(failure.At(strings.TrimSuffix(g.field(name)+"."+failure.Field, ".")))
		return guarded{}, false
	}
	return guard(object, g.whole, g.field(name)+"."), true
}

// count reads a number, rounded up and brought into range. Google takes it in a string too.
func (g guarded) count(name string) int64 {
	value := g.value(name)
	if !value.Exists() {
		return 0
	}
	number, err := strconv.ParseFloat(strings.TrimSpace(value.String()), 64)
	if err != nil || math.IsNaN(number) {
		g.whole.Fail(fault.Invalid(g.field(name), "This must be a JSON %s.", "number"))
		return 0
	}
	return jsonbody.RoundCount(number)
}
