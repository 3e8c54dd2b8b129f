package formbody

import (
	"cmp"
	"encoding/json"
	"strconv"
	"strings"

	"github.com/stile-console/stile/internal/fault"
)

// maxSummedBytes is longer than any model's name.
const maxSummedBytes = 1024

// Fields reads the fields of a form as jsonbody.Object reads members.
// It keeps the first failure: read all, then ask Err.
type Fields struct {
	Form *Form
	err  error
}

// Err gives the first failure.
func (f *Fields) Err() error { return f.err }

// Fail keeps a failure of the caller's own, if it is the first.
func (f *Fields) Fail(err error) { f.err = cmp.Or(f.err, err) }

// Text reads a field. Any other part that an upstream might take for it is a failure.
func (f *Fields) Text(name string) string {
	var text string
	for _, part := range f.partsOf(name) {
		switch {
		case part.Name != name:
			f.Fail(fault.Invalid(part.Name, "Write this field as %q.", name))
		case part.IsFile():
			f.Fail(fault.Invalid(name, "Send this as a field, not as a file."))
		default:
			text = string(part.Content)
		}
	}
	return text
}

// Flag reads a boolean.
func (f *Fields) Flag(name string) bool {
	text := f.Text(name)
	isTrue := strings.EqualFold(text, "true")
	if !isTrue && text != "" && !strings.EqualFold(text, "false") {
		f.Fail(fault.Invalid(name, "Write this as true or false."))
	}
	return isTrue
}

// Count reads a whole number in plain digits, since upstreams differ on what 010 or 1e1 is.
func (f *Fields) Count(name string) int64 {
	text := f.Text(name)
	count, _ := strconv.ParseUint(text, 10, 31) // What is no number is not written as the result is.
	if text != "" && text != strconv.FormatUint(count, 10) {
		f.Fail(fault.Invalid(name, "Write this as a whole number, in plain digits."))
	}
	return int64(count)
}

// Files gives the contents of the files under a name, with brackets or without.
func (f *Fields) Files(name string) [][]byte {
	var files [][]byte
	for _, part := range f.partsOf(name) {
		if part.IsFile() {
			files = append(files, part.Content)
		}
	}
	return files
}

func (f *Fields) partsOf(name string) []Part {
	var parts []Part
	for _, part := range f.Form.parts {
		if strings.EqualFold(stepsOf(part.Name)[0], name) {
			parts = append(parts, part)
		}
	}
	return parts
}

// Summary gives the form as a JSON object, for checks that are written for JSON.
// Each top-level name has its text, cut short, or a list of all the texts within it. A file stands as its name.
func (f *Form) Summary() []byte {
	lists := map[string][]string{}
	for _, part := range f.parts {
		top := strings.ToLower(stepsOf(part.Name)[0])
		text := string(part.Content[:min(len(part.Content), maxSummedBytes)])
		lists[top] = append(lists[top], cmp.Or(part.Filename, text))
	}
	members := map[string]json.RawMessage{}
	for name, texts := range lists {
		members[name], _ = json.Marshal(texts) // Text always encodes.
		if len(texts) == 1 {
			members[name], _ = json.Marshal(texts[0])
		}
	}
	summary, _ := json.Marshal(members)
	return summary
}
