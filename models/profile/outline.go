package profile

import (
	"slices"
	"strings"

	"github.com/stile-console/stile/internal/check"
	"github.com/stile-console/stile/internal/fault"
)

// outline is how a template's outbounds refer to each other. One wrong name and a client rejects the whole profile.
type outline struct {
	outbounds []outbound
	// builtIn names the outbounds that the client has by itself.
	builtIn []string
	// targets are the outbounds that rules and settings name.
	targets    []string
	hasServers bool
}

type outbound struct {
	name    string
	isGroup bool
	members []string
}

func (o outline) names() []string {
	names := make([]string, len(o.outbounds))
	for i, one := range o.outbounds {
		names[i] = one.name
	}
	return names
}

func (o outline) check() error {
	if o.hasServers {
		return fault.Invalid(templateField, "A template has no servers of its own: each user gets their own entries.")
	}
	members := map[string][]string{}
	for _, name := range o.builtIn {
		members[name] = nil
	}
	for _, one := range o.outbounds {
		if err := one.check(); err != nil {
			return err
		}
		if _, taken := members[one.name]; taken {
			return errRepeated(one.name)
		}
		members[one.name] = one.members
	}
	if !slices.ContainsFunc(o.outbounds, outbound.listsEntries) {
		return fault.Invalid(templateField, "Put %s in the list of at least one group.", Placeholder)
	}
	finished := map[string]bool{}
	for _, name := range slices.Concat(o.names(), o.targets) {
		if err := follow(name, members, finished); err != nil {
			return err
		}
	}
	return nil
}

func (o outbound) listsEntries() bool { return o.isGroup && slices.Contains(o.members, Placeholder) }

func (o outbound) check() error {
	if strings.TrimSpace(o.name) == "" || o.name == Placeholder {
		return fault.Invalid(templateField, "Every group and outbound needs a name of its own.")
	}
	if o.isGroup && len(o.members) == 0 {
		return fault.Invalid(templateField, "The group %q is empty.", clipCause(o.name))
	}
	listed := map[string]bool{}
	for _, member := range o.members {
		if listed[member] {
			return errRepeated(member)
		}
		listed[member] = true
	}
	return nil
}

// follow checks that a name, and all that it holds, are defined and do not hold themselves.
// A name is in finished, as false, while its members are being followed.
func follow(name string, members map[string][]string, finished map[string]bool) error {
	if done, started := finished[name]; done {
		return nil
	} else if started {
		return fault.Invalid(templateField, "The group %q contains itself.", clipCause(name))
	}
	held, defined := members[name]
	if !defined {
		return errUndefined(name)
	}
	finished[name] = false
	for _, member := range held {
		if member == Placeholder {
			continue
		}
		if err := follow(member, members, finished); err != nil {
			return err
		}
	}
	finished[name] = true
	return nil
}

func errUndefined(name string) error {
	return fault.Invalid(templateField, "The template names %q, but does not define it.", clipCause(name))
}

func errRepeated(name string) error {
	return fault.Invalid(templateField, "The template has %q twice.", clipCause(name))
}

// clipCause keeps a piece of a template short enough for a message.
func clipCause(text string) string { return check.Clip(text, 160) }
