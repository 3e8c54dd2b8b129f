package main

import (
	"encoding/json"
	"flag"
	"fmt"
	"net/http"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/alecthomas/kong"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"github.com/tidwall/gjson"

	"github.com/stile-console/stile/handlers/handlertest"
	"github.com/stile-console/stile/models/site"
)

var pinTo = flag.String("pin", "", "write today's names to this new file in testdata, to pin a release")

// Each file in testdata lists what one release offers to programs. None is ever edited.
func TestEveryReleasedNameStillExists(t *testing.T) {
	server := handlertest.New(t)
	today := slices.Concat(commandLineNames(t), routeNames(server), storedSettingNames(t, server), metricNames(t, server))
	if *pinTo != "" {
		pin(t, *pinTo, today)
	}
	releases, err := filepath.Glob("testdata/release-*.txt")
	require.NoError(t, err)
	require.NotEmpty(t, releases)
	for _, release := range releases {
		list, err := os.ReadFile(release)
		require.NoError(t, err)
		var gone []string
		for line := range strings.Lines(string(list)) {
			if name := strings.TrimSpace(line); !slices.Contains(today, name) {
				gone = append(gone, name)
			}
		}
		assert.Empty(t, gone, "programs written against %s need these", release)
	}
}

func pin(t *testing.T, filename string, names []string) {
	path := filepath.Join("testdata", filename)
	require.NoFileExists(t, path)
	sorted := slices.Compact(slices.Sorted(slices.Values(names)))
	require.NoError(t, os.WriteFile(path, []byte(strings.Join(sorted, "\n")+"\n"), 0o644))
}

func commandLineNames(t *testing.T) []string {
	parser, err := kong.New(&commands{}, kong.Name("stile"))
	require.NoError(t, err)
	return namesOfCommand("stile", parser.Model.Node)
}

func namesOfCommand(path string, command *kong.Node) []string {
	names := []string{"command " + path}
	for _, option := range command.Flags {
		names = append(names, fmt.Sprintf("flag %s --%s", path, option.Name))
		for _, variable := range option.Envs {
			names = append(names, "setting "+variable)
		}
	}
	for i, argument := range command.Positional {
		names = append(names, fmt.Sprintf("argument %s %d", path, i+1))
		for choice := range strings.FieldsFuncSeq(argument.Enum, func(r rune) bool { return r == ',' }) {
			names = append(names, fmt.Sprintf("argument %s %d %s", path, i+1, choice))
		}
	}
	for _, child := range command.Children {
		names = append(names, namesOfCommand(path+" "+child.Name, child)...)
	}
	return names
}

// A caller never sees the name of a path parameter, so it may change.
var pathParameter = regexp.MustCompile(`/:\w+`)

func routeNames(server *handlertest.Server) []string {
	var names []string
	for _, route := range server.App.Table.Routes() {
		names = append(names, "route "+route.Method+" "+pathParameter.ReplaceAllString(route.Path, "/:"))
	}
	return names
}

func storedSettingNames(t *testing.T, server *handlertest.Server) []string {
	general, err := json.Marshal(site.Settings{})
	require.NoError(t, err)
	var names []string
	for name := range gjson.ParseBytes(general).Map() {
		names = append(names, "setting "+name)
	}
	for _, capability := range server.Policy.Policy().Rows {
		names = append(names, "capability "+string(capability.Key))
	}
	return names
}

// metricNames makes a call and meets the gate first, since a metric with labels is absent until it has counted something.
func metricNames(t *testing.T, server *handlertest.Server) []string {
	server.ServeEcho()
	root := server.AddRoot(t, "keeper")
	key := server.AddKey(t, root.ID, "key")
	server.Ask(key.Secret, "echo", "hello").Is(http.StatusOK)
	server.Anonymous().Get("/register").Is(http.StatusNotFound)

	families, err := server.Metrics.Gather()
	require.NoError(t, err)
	var names []string
	for _, family := range families {
		name := "metric " + family.GetName()
		names = append(names, name+" "+strings.ToLower(family.GetType().String()))
		for _, label := range family.GetMetric()[0].GetLabel() {
			names = append(names, name+" label "+label.GetName())
		}
	}
	return names
}
