package jsonbody

import (
	"encoding/json"
	"maps"
	"regexp"
	"slices"
	"strings"

	"github.com/stile-console/stile/internal/check"
	"github.com/stile-console/stile/internal/fault"
)

// maxPathDepth bounds how often a rewrite reads a byte of a body: once for each object on a path.
const maxPathDepth = 8

var (
	fieldName  = regexp.MustCompile(`^[\pL\pN_$@/-]+$`)
	arrayIndex = regexp.MustCompile(`^-?\d+$`)
)

// Rewrite sets and drops members of an object, at dotted paths. The zero value changes nothing.
// Names match in any case, since some servers read them so, and a caller could otherwise dodge a rule.
type Rewrite struct {
	// IgnoresUnderscores makes top_k and topK one name. It is set before any rule is added.
	IgnoresUnderscores bool
	rules              []*rule
}

// rule is for one member. It has either further rules, or a value to set, or neither, which drops the member.
type rule struct {
	name string
	// label is the name in quotes, with its colon.
	label []byte
	// path is the first that led here.
	path  string
	value []byte
	inner Rewrite
	// sets says that a value is set here or further in.
	sets bool
}

func (r *rule) isLast() bool { return len(r.inner.rules) == 0 }

// SetAll adds values to set, in the order of their paths. They must be valid JSON.
func (r *Rewrite) SetAll(values map[string]json.RawMessage) error {
	for _, path := range slices.Sorted(maps.Keys(values)) {
		if err := r.add(path, values[path]); err != nil {
			return err
		}
	}
	return nil
}

// DropAll adds paths to drop.
func (r *Rewrite) DropAll(paths []string) error {
	for _, path := range paths {
		if err := r.add(path, nil); err != nil {
			return err
		}
	}
	return nil
}

func (r *Rewrite) add(path string, value []byte) error {
	names, err := splitPath(path)
	if err != nil {
		return err
	}
	level := r
	for i, name := range names {
		last := i == len(names)-1
		found := level.find(name)
		if found == nil {
			found = &rule{name: name, label: append(Encode(name), ':'), path: path}
			found.inner.IgnoresUnderscores = r.IgnoresUnderscores
			level.rules = append(level.rules, found)
		} else if last || found.isLast() {
			return fault.Invalid("", "%q overlaps %q. Keep one of them.", path, found.path)
		}
		found.sets = found.sets || value != nil
		if last {
			found.value = value
		}
		level = &found.inner
	}
	return nil
}

func splitPath(path string) ([]string, error) {
	names := strings.Split(path, ".")
	if len(names) > maxPathDepth {
		return nil, fault.Invalid("", "%q is more than %d fields deep.", check.Clip(path, 80), maxPathDepth)
	}
	for _, name := range names {
		if !fieldName.MatchString(name) || arrayIndex.MatchString(name) {
			return nil, fault.Invalid("",
				"%q is not a path. Join the names of fields with dots; a path cannot lead into an array.",
				check.Clip(path, 80))
		}
	}
	return names, nil
}

func (r *Rewrite) find(name string) *rule {
	for _, candidate := range r.rules {
		if strings.EqualFold(candidate.name, name) || (r.IgnoresUnderscores && Fold(candidate.name) == Fold(name)) {
			return candidate
		}
	}
	return nil
}
