package translate

import (
	"strconv"
	"strings"

	"github.com/cespare/xxhash/v2"

	"github.com/stile-console/stile/internal/catalogue"
	"github.com/stile-console/stile/internal/dialect"
)

// These are the strictest of the four APIs' limits, so a conversation can move to any.
const (
	maxNameLength = 64
	maxIDLength   = 40
	shortIDLength = 9
)

func isOutsideAlphabet(r rune) bool {
	isLetter := r|0x20 >= 'a' && r|0x20 <= 'z'
	isDigit := r >= '0' && r <= '9'
	return !isLetter && !isDigit && r != '_' && r != '-'
}

func isPlain(text string, maxLength int) bool {
	return text != "" && len(text) <= maxLength && !strings.ContainsFunc(text, isOutsideAlphabet)
}

// identity is the same for a tool with and without the default namespace.
func identity(tool dialect.ToolName) dialect.ToolName {
	if tool.Namespace == dialect.DefaultNamespace {
		tool.Namespace = ""
	}
	return tool
}

// toolNames maps the caller's tools to plain functions' names, and back.
type toolNames struct {
	flat     map[dialect.ToolName]string
	original map[string]dialect.ToolName
}

func newToolNames() *toolNames {
	return &toolNames{flat: map[dialect.ToolName]string{}, original: map[string]dialect.ToolName{}}
}

func (n *toolNames) find(tool dialect.ToolName) (name string, known bool) {
	name, known = n.flat[identity(tool)]
	return name, known
}

func (n *toolNames) flatten(tool dialect.ToolName) dialect.ToolName {
	name, known := n.find(tool)
	if !known {
		// The answer is read after the request's body has been released.
		tool.Namespace = strings.Clone(tool.Namespace)
		tool.Name = strings.Clone(tool.Name)
		name = n.newName(tool)
		n.flat[identity(tool)] = name
		n.original[name] = tool
	}
	return dialect.ToolName{Name: name}
}

func (n *toolNames) newName(tool dialect.ToolName) string {
	name := tool.Flat()
	_, taken := n.original[name]
	// Gemini refuses a name that begins with a digit or a dash.
	if !taken && isPlain(name, maxNameLength) && name[0] > '9' {
		return name
	}
	suffix := "_" + dialect.Digest(tool.Namespace+" "+tool.Name+" "+strconv.Itoa(int(tool.Kind)))
	readable := strings.Join(strings.FieldsFunc(name, isOutsideAlphabet), "_")
	// The end of a long name tells tools of one server apart.
	readable = readable[max(len(readable)+len(suffix)-maxNameLength, 0):]
	return strings.TrimLeft(readable, "0123456789-") + suffix
}

// restore leaves a name that the model made up as it is, so that the caller can say that there is no such tool.
func (n *toolNames) restore(name string) dialect.ToolName {
	if tool, known := n.original[name]; known {
		return tool
	}
	return dialect.ToolName{Name: name}
}

// callIDs gives each call an id that every API takes, and that no other call of the conversation has.
type callIDs struct {
	short bool
	// uses counts by the hash of the caller's id.
	uses map[uint64]int
}

func newCallIDs(traits catalogue.Traits) *callIDs {
	return &callIDs{short: traits.ShortIDs, uses: map[uint64]int{}}
}

// use gives how often an id has been used before.
func (c *callIDs) use(id string) int {
	hash := xxhash.Sum64String(id)
	c.uses[hash]++
	return c.uses[hash] - 1
}

// forUpstream depends only on the calls before it, so a longer history keeps the ids of a shorter one.
func (c *callIDs) forUpstream(id string) string {
	repeats := c.use(id)
	fits := isPlain(id, maxIDLength)
	if c.short {
		fits = fits && len(id) == shortIDLength && !strings.ContainsAny(id, "_-")
	}
	if fits && repeats == 0 {
		return id
	}
	digest := dialect.Digest(id + " " + strconv.Itoa(repeats))
	if c.short {
		return digest[:shortIDLength]
	}
	return "call_" + digest
}

// forCaller replaces an id that is missing or odd, and one that an upstream gives again in every answer.
func (c *callIDs) forCaller(id, answerID string) string {
	repeats := c.use(id)
	if repeats == 0 && isPlain(id, maxIDLength) {
		return id
	}
	return "call_" + dialect.Digest(answerID+" "+id+" "+strconv.Itoa(repeats))
}
