package table_test

import (
	"fmt"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"github.com/xuri/excelize/v2"
	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/simplifiedchinese"
	"golang.org/x/text/encoding/unicode"

	"github.com/stile-console/stile/internal/money"
	"github.com/stile-console/stile/internal/table"
	"github.com/stile-console/stile/internal/when"
)

var columns = []table.Column{{Name: "username", Required: true}, {Name: "balance", Kind: table.Number}, {Name: "expires_at", Kind: table.Date}, {Name: "note"}}

// meaning reads a table as an importer would.
func meaning(data string) (string, error) {
	read, err := table.Read([]byte(data), columns)
	var lines []string
	for _, row := range read.Rows {
		balance, balanceErr := money.Parse("balance", row.Cells["balance"])
		end, endErr := when.Parse("expires_at", row.Cells["expires_at"], time.UTC)
		for _, one := range []error{balanceErr, endErr} {
			if err == nil {
				err = one
			}
		}
		lines = append(lines, fmt.Sprint(row.Cells["username"], " ", balance, " ", end.Format(time.DateOnly), " ", row.Cells["note"]))
	}
	return strings.Join(lines, "\n"), err
}

func encoded(t *testing.T, scheme encoding.Encoding, text string) string {
	data, err := scheme.NewEncoder().String(text)
	require.NoError(t, err)
	return data
}

func workbook(t *testing.T, rows ...[]any) string {
	file := excelize.NewFile()
	for i, row := range rows {
		require.NoError(t, file.SetSheetRow("Sheet1", fmt.Sprint("B", i+2), &row))
	}
	buffer, err := file.WriteToBuffer()
	require.NoError(t, err)
	return buffer.String()
}

func TestVariantsGiveTheCleanResult(t *testing.T) {
	const clean = "username,balance,expires_at,note\njürgen,1250,2027-03-04,\"Größe, ação\"\notter,1.125,2027-03-31,x\n"
	want := "jürgen $1,250.00 2027-03-04 Größe, ação\notter $1.125 2027-03-31 x"
	for name, data := range map[string]string{
		"clean": clean, "mark": "\ufeff" + clean, "old Mac": strings.ReplaceAll(clean, "\n", "\r"), "1252": encoded(t, charmap.Windows1252, clean),
		"UTF-16":           encoded(t, unicode.UTF16(unicode.LittleEndian, unicode.UseBOM), strings.ReplaceAll(clean, "\n", "\r\n")),
		"bare UTF-16":      encoded(t, unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM), clean),
		"title and gaps":   "Users, March\n\n,,,\n" + strings.Replace(clean, "\notter", "\n\n,,,\notter", 1),
		"totals":           clean + "Total:,1251.125,,\n",
		"headings":         strings.Replace(clean, "username,balance,expires_at,note", " User Name ,BALANCE ($),Expires-At,Note", 1),
		"decimal commas":   "sep=;\nusername;balance;expires_at;note\njürgen;1.250,00;04.03.2027;Größe, ação\notter;1,125;31.03.2027;x\n",
		"day first":        "username\tbalance\texpires_at\tnote\njürgen\t$1,250.00\t04/03/2027\tGröße, ação\notter\t1.125\t31/03/27\tx\n",
		"month first":      "note,username,balance,expires_at,extra\n \"Größe, ação\" ,jürgen,1.25E3,3/4/2027,1\nx,otter,1.125,3/31/2027\n",
		"words and serial": "username|balance|expires_at|note\njürgen|1250|4 March 2027|Größe, ação\notter|1.125|46477|x\n",
		"xlsx": workbook(t, []any{"Users"}, []any{"Username", "Balance", "Expires at", "Note"},
			[]any{"jürgen", 1250, time.Date(2027, 3, 4, 0, 0, 0, 0, time.UTC), "Größe, ação"}, nil, []any{"otter", 1.1250000000000002, "2027-03-31", "x"}),
	} {
		got, err := meaning(data)
		assert.NoError(t, err, name)
		assert.Equal(t, want, got, name)
	}
}

func TestChineseInGBK(t *testing.T) {
	for _, note := range []string{"香港节点", "A组", "王", "vip群", "陶喆"} {
		got, err := meaning(encoded(t, simplifiedchinese.GBK, "username,balance,expires_at,note\notter,1,2027-03-04,"+note))
		assert.NoError(t, err, note)
		assert.Equal(t, "otter $1.00 2027-03-04 "+note, got)
	}
}

func TestWhatIsAmbiguousOrBrokenIsRefusedWithItsCause(t *testing.T) {
	const header = "username,balance,expires_at,note\n"
	for data, want := range map[string]string{
		header + "a,1,03/04/2027,\n":                                          "the day and the month could be swapped",
		header + "a,\"1,250\",2027-03-04,\n":                                  "the comma may mark decimals or thousands",
		"username;balance;expires_at\na;1.250;2027-03-04\n":                   `Row 2, balance: "1.250" is ambiguous`,
		header + "a,1,5,2027-03-04,x\n":                                       "Row 2 has more cells",
		header + "a,1,2027-03-04,\"open\nb,1,2027-03-04,\n":                   "Row 2 has a quotation mark",
		header + "jürgen,1,2027-03-04,Müller Größe\nb,1,2027-03-04,caf\xe9\n": "ambiguous or mixed",
		"username,User name\na,b\n":                                           "two columns are both username",
		"otter,1\n":                                                           "No header row with the column username",
		"":                                                                    "No header row",
		"PK\x03\x04 cut short":                                                "damaged",
		"\xd0\xcf\x11\xe0":                                                    "old or encrypted Excel",
	} {
		_, err := meaning(data)
		assert.ErrorContains(t, err, want, "%q", data)
	}
}
