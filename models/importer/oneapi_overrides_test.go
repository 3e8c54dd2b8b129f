package importer_test

import (
	"database/sql"
	"fmt"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/stile-console/stile/models/channel"
	"github.com/stile-console/stile/models/db"
	"github.com/stile-console/stile/models/importer"
	"github.com/stile-console/stile/models/modeltest"
)

func TestImportBringsAzureProxiesAndOverrides(t *testing.T) {
	source := newAPIDatabase(t, db.SQLite)
	pool, err := sql.Open("sqlite", source)
	require.NoError(t, err)
	_, err = pool.Exec(`
		DELETE FROM channels;
		ALTER TABLE channels ADD setting TEXT;
		ALTER TABLE channels ADD header_override TEXT;
		ALTER TABLE channels ADD param_override TEXT;
		INSERT INTO channels (id, type, name, setting, header_override, param_override) VALUES
			(1, 3, 'azure', '{"proxy":""}', NULL, NULL),
			(2, 1, 'whole', '{"proxy":"socks5://ann:hush@127.0.0.1:2"}', '{"x-team":"hush"}', '{"store":false}'),
			(3, 1, 'placeholder', NULL, '{"X-Key":"{api_key}"}', NULL),
			(4, 1, 'conditional', NULL, NULL, '{"operations":[]}'),
			(5, 1, 'reserved', NULL, NULL, '{"model":"other"}');
		UPDATE channels SET key = 'k', status = 1, base_url = 'http://127.0.0.1:1/', models = 'm', "group" = 'default'`)
	require.NoError(t, err)
	require.NoError(t, pool.Close())

	w := modeltest.New(t)
	report, err := importer.Run(t.Context(), w.Stores, importer.Job{Kind: importer.OneAPI, Source: source})
	require.NoError(t, err)
	var channels []string
	for _, one := range all[channel.Channel](t, w) {
		channels = append(channels, fmt.Sprintf("%s %s %s %s %v %s %q",
			one.Name, one.Status, one.Root(), one.KeyHeader(), one.HeaderNames, one.BodySet, one.ProxyHost))
	}
	assert.Equal(t, []string{
		`azure active http://127.0.0.1:1/openai/v1 Api-Key [] map[] ""`,
		`whole active http://127.0.0.1:1/v1 Authorization [X-Team] map[store:false] "127.0.0.1:2"`,
		`placeholder disabled http://127.0.0.1:1/v1 Authorization [] map[] ""`,
		`conditional disabled http://127.0.0.1:1/v1 Authorization [] map[] ""`,
		`reserved disabled http://127.0.0.1:1/v1 Authorization [] map[] ""`,
	}, channels)
	notes := fmt.Sprint(report.Notes)
	for _, want := range []string{"called by deployment", "(header_override)", "(param_override)", "charged by"} {
		assert.Contains(t, notes, want)
	}
}
