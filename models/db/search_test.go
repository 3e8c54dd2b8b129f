package db_test

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/stile-console/stile/internal/caseless"
	"github.com/stile-console/stile/models/db"
	"github.com/stile-console/stile/models/db/dbtest"
)

func storeValues(t *testing.T, d *dbtest.Database, values []string) {
	for i, value := range values {
		d.Exec(t, "INSERT INTO app_settings (name, value) VALUES (?, ?)", 1000+i, value)
	}
}

func valuesWith(t *testing.T, d *dbtest.Database, text string) string {
	var found []string
	query := db.Search(d.Read(t.Context()).Model(&appSetting{}), text, "value")
	require.NoError(t, query.Order("name").Pluck("value", &found).Error)
	return strings.Join(found, ", ")
}

func TestSearchIgnoresCaseAndWidthInAnyScript(t *testing.T) {
	values := []string{
		"Премиум", "ΟΔΟΣ", "οδος", "İstanbul", "ISPARTA", "Diyarbakır", "Ｐｒｏ　２", "pro 2", "Émile", "Emile",
		"Straße", "高级套餐", "ᲗᲑᲘᲚᲘᲡᲘ", "𐐀 🙂", "🙃", "one\nTWO é",
	}
	scenarios := map[string]string{
		"премиум": "Премиум", "ЕМИУ": "Премиум", "οδοσ": "ΟΔΟΣ, οδος", "ΟΔΟΣ": "ΟΔΟΣ, οδος", "ς": "ΟΔΟΣ, οδος",
		"istanbul": "İstanbul", "ısparta": "ISPARTA", "DİYARBAKIR": "Diyarbakır",
		"PRO 2": "Ｐｒｏ　２, pro 2", "ｐｒｏ　２": "Ｐｒｏ　２, pro 2", "émile": "Émile", "emile": "Emile",
		"STRAẞE": "Straße", "套餐": "高级套餐", "თბილისი": "ᲗᲑᲘᲚᲘᲡᲘ", "𐐨": "𐐀 🙂", "🙂": "𐐀 🙂",
		"two": "one\nTWO é", "e\nt": "one\nTWO é", "премиумы": "",
	}
	dbtest.Each(t, func(t *testing.T, d *dbtest.Database) {
		storeValues(t, d, values)
		for text, want := range scenarios {
			require.Equal(t, want, valuesWith(t, d, text), text)
			var inMemory []string
			for _, value := range values {
				if caseless.Contains(value, text) {
					inMemory = append(inMemory, value)
				}
			}
			require.Equal(t, want, strings.Join(inMemory, ", "), text)
		}
	})
}

func TestSearchTakesEverySignAsText(t *testing.T) {
	const signs = "!\"#$%&'()*+,-./:;<=>?@[\\]^_`{|}~\t"
	dbtest.Each(t, func(t *testing.T, d *dbtest.Database) {
		var values []string
		for _, sign := range signs {
			values = append(values, "a"+string(sign)+"b", "a"+string(sign)+"bя")
		}
		storeValues(t, d, values)
		for _, sign := range signs {
			text := "a" + string(sign) + "b"
			require.Equal(t, text+", "+text+"я", valuesWith(t, d, text))
		}
	})
}

func TestSearchTakesAnyInput(t *testing.T) {
	dbtest.Each(t, func(t *testing.T, d *dbtest.Database) {
		storeValues(t, d, []string{"ab", "aя"})
		require.Equal(t, "ab", valuesWith(t, d, "a\x00\xffb"))
		require.Empty(t, valuesWith(t, d, strings.Repeat("i", 60_000)))
	})
}
