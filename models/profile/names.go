package profile

import (
	"fmt"
	"strings"
)

// namer holds the names that are taken, without case.
type namer map[string]bool

// newNamer takes the names that clients and templates give to their own outbounds.
// One clash and a client rejects the whole file. An entry has the same name in every format.
func newNamer(templates map[Format]Template) namer {
	names := namer{"global": true}
	names.reserve(clashOutbounds)
	for _, template := range templates {
		names.reserve(template.names)
	}
	return names
}

func (n namer) reserve(names []string) {
	for _, name := range names {
		n[strings.ToLower(name)] = true
	}
}

func (n namer) take(wanted string) string {
	name := wanted
	for count := 2; n[strings.ToLower(name)]; count++ {
		name = fmt.Sprintf("%s %d", wanted, count)
	}
	n[strings.ToLower(name)] = true
	return name
}
