package e2e

import (
	"encoding/base64"
	"os"
	"regexp"
	"testing"

	"github.com/stretchr/testify/require"
	"github.com/tidwall/gjson"

	"github.com/stile-console/stile/e2e/harness"
	"github.com/stile-console/stile/models/db"
)

// linkOfFormat1 is the subscription link of the fixture's user 2.
const linkOfFormat1 = "/api/sub/qekua53j6f2zxkutgoafbeflpou53berjowouvyg"

// clashEntries is a Clash profile up to its rules.
var clashEntries = regexp.MustCompile(`(?s)^.*\nrules:\n`)

var autoUnderTLS = regexp.MustCompile(`"auto"(,\s+"tls")`)

// The three profiles in testdata/format-1-links are what the first release served from this database.
func TestADatabaseOfFormat1GivesTheSameLinks(t *testing.T) {
	t.Parallel()
	released := func(name string) string {
		text, err := os.ReadFile("testdata/format-1-links/" + name)
		require.NoError(t, err)
		return string(text)
	}
	path := unpack(t, "testdata/format-1.db.gz")
	d := connect(t, db.Config{Path: path})
	_, err := d.Writers.Exec(released("additions.sql"))
	require.NoError(t, err)
	require.NoError(t, d.Close())
	onMySQL, onSQLite := harness.New(t, harness.OnMySQL(t)...), harness.New(t, withFixtureKey)
	asStoredOnMySQL(t, path, configOf(onMySQL))
	require.NoError(t, os.Rename(path, configOf(onSQLite).Path))

	for _, s := range []*harness.Server{onSQLite, onMySQL} {
		s.Serve()
		served := func(format string) string { return s.Get(linkOfFormat1 + "?format=" + format).Body }
		require.Equal(t, released("raw.txt"), served("raw"))
		require.Equal(t, base64.StdEncoding.EncodeToString([]byte(released("raw.txt"))), served("base64"))

		// Only the rules differ: they now send more private addresses direct.
		clash := clashEntries.FindString(released("clash.txt"))
		require.NotEmpty(t, clash)
		require.Equal(t, clash, clashEntries.FindString(served("clash")))
		// One result is corrected: VMess under TLS names its cipher.
		singBox := autoUnderTLS.ReplaceAllString(released("sing-box.txt"), `"aes-128-gcm"$1`)
		for _, section := range []string{"dns", "inbounds", "outbounds", "route.final"} {
			require.Equal(t, gjson.Get(singBox, section).Raw, gjson.Get(served("sing-box"), section).Raw)
		}
	}
}
