package profile

import (
	"bytes"
	"cmp"
	_ "embed"
	"errors"
	"io"
	"strings"

	"go.yaml.in/yaml/v3"

	"github.com/stile-console/stile/internal/fault"
)

//go:embed frames/clash.yaml
var builtInClash string

// emptyClash has no group, since an empty one would be rejected. With no rules, everything goes direct.
const emptyClash = "mixed-port: 7890\nallow-lan: false\nmode: \"rule\"\nproxies: []\n"

// writeClash puts entries into a template. It edits the parsed tree, so a name can never be read as YAML.
func writeClash(template string, entries []Entry) ([]byte, error) {
	if len(entries) == 0 {
		return []byte(emptyClash), nil
	}
	root, err := parseYAML(template)
	if err != nil {
		return nil, err
	}
	proxies := make([]clashProxy, len(entries))
	names := make([]*yaml.Node, len(entries))
	for i, entry := range entries {
		proxies[i] = entry.clash()
		names[i] = quoted(entry.Title).node()
	}
	expandEntries(root, names)
	var list yaml.Node
	if err := list.Encode(proxies); err != nil {
		return nil, err
	}
	addProxies(root, &list)
	var text bytes.Buffer
	encoder := yaml.NewEncoder(&text)
	encoder.SetIndent(2)
	if err := encoder.Encode(root); err != nil {
		return nil, err
	}
	err = encoder.Close()
	return text.Bytes(), err
}

// parseYAML gives the mapping that is a text's one document.
func parseYAML(text string) (*yaml.Node, error) {
	var document, another yaml.Node
	decoder := yaml.NewDecoder(strings.NewReader(text))
	if err := decoder.Decode(&document); err != nil && !errors.Is(err, io.EOF) {
		return nil, errNotYAML(err)
	}
	isMapping := len(document.Content) == 1 && document.Content[0].Kind == yaml.MappingNode
	if !isMapping || !errors.Is(decoder.Decode(&another), io.EOF) {
		return nil, fault.Invalid(templateField, "A Clash template is one YAML document of keys and values.")
	}
	return document.Content[0], nil
}

func errNotYAML(err error) error {
	cause := strings.TrimPrefix(strings.TrimPrefix(err.Error(), "yaml: "), "unmarshal errors:\n  ")
	return fault.Invalid(templateField, "Clash cannot read this YAML: %s", clipCause(cause))
}

// expandEntries puts the names in place of the placeholder in every list, and drops comments, which are root's own.
func expandEntries(tree *yaml.Node, names []*yaml.Node) {
	tree.HeadComment, tree.LineComment, tree.FootComment = "", "", ""
	if tree.Tag == "!!merge" {
		// It would be written out, and not every client reads it.
		tree.Tag = ""
	}
	var content []*yaml.Node
	for _, child := range tree.Content {
		expandEntries(child, names)
		if tree.Kind == yaml.SequenceNode && cmp.Or(child.Alias, child).Value == Placeholder {
			content = append(content, names...)
		} else {
			content = append(content, child)
		}
	}
	tree.Content = content
}

// addProxies adds a list to the template's key "proxies", or else adds that key.
func addProxies(root, list *yaml.Node) {
	for i := 0; i < len(root.Content); i += 2 {
		if root.Content[i].Value != "proxies" {
			continue
		}
		own := root.Content[i+1]
		list.Anchor = own.Anchor
		list.Content = append(list.Content, cmp.Or(own.Alias, own).Content...)
		root.Content[i+1] = list
		return
	}
	root.Content = append(root.Content, &yaml.Node{Kind: yaml.ScalarNode, Value: "proxies"}, list)
}
