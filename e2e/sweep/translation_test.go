package sweep

import (
	"go/constant"
	"maps"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"golang.org/x/tools/go/packages"

	"github.com/stile-console/stile/internal/phrase"
	"github.com/stile-console/stile/views/lang"
)

// phrasesInSource finds every constant of the type phrase.Text, with a file that has it.
func phrasesInSource(t *testing.T) map[phrase.Text]string {
	const module = "github.com/stile-console/stile"
	loaded, err := packages.Load(&packages.Config{Mode: packages.NeedTypes | packages.NeedSyntax | packages.NeedTypesInfo},
		module+"/handlers/...", module+"/views/...", module+"/models/...", module+"/internal/...")
	require.NoError(t, err)
	require.Zero(t, packages.PrintErrors(loaded))
	phrases := map[phrase.Text]string{}
	for _, one := range loaded {
		for expression, typed := range one.TypesInfo.Types {
			if typed.Value != nil && typed.Type.String() == module+"/internal/phrase.Text" && constant.StringVal(typed.Value) != "" {
				phrases[phrase.Text(constant.StringVal(typed.Value))] = one.Fset.Position(expression.Pos()).Filename
			}
		}
	}
	return phrases
}

var verb = regexp.MustCompile(`%(?:\[(\d+)\])?([a-zA-Z%])`)

// argumentsOf gives the verb that each argument is written with.
func argumentsOf(format string) map[int]string {
	arguments, position := map[int]string{}, 0
	for _, match := range verb.FindAllStringSubmatch(format, -1) {
		if match[2] == "%" {
			continue
		}
		if position++; match[1] != "" {
			position, _ = strconv.Atoi(match[1])
		}
		arguments[position] = match[2]
	}
	return arguments
}

func TestEveryPhraseIsTranslatedAndEveryTranslationUsed(t *testing.T) {
	phrases, catalog := phrasesInSource(t), lang.ChineseCatalog()
	require.Greater(t, len(phrases), 500)
	var problems []string
	for _, text := range slices.Sorted(maps.Keys(phrases)) {
		if chinese := catalog[text]; chinese == "" {
			problems = append(problems, "missing\t"+string(text)+"\t"+phrases[text])
		} else if !maps.Equal(argumentsOf(string(text)), argumentsOf(chinese)) {
			problems = append(problems, "other verbs\t"+string(text))
		}
	}
	for _, text := range slices.Sorted(maps.Keys(catalog)) {
		if phrases[text] == "" {
			problems = append(problems, "unused\t"+string(text))
		}
	}
	assert.Zero(t, len(problems), "views/lang/zh.tsv needs mending:\n%s", strings.Join(problems, "\n"))
}
