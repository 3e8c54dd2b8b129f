package when_test

import (
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/stile-console/stile/internal/when"
)

func TestUsualSpellingsGiveTheSameDay(t *testing.T) {
	for _, text := range []string{
		"2027-03-31", " 2027/3/31 ", "2027.03.31", "31.03.2027", "31/03/2027", "3/31/2027", "31-03-2027", "20270331", "31 Mar 2027", "31-mar-27",
		"March 31, 2027", "Wednesday, March 31st, 2027", "2027年3月31日", "2027-03-31 00:00:00", "2027-03-31T00:00", "3/31/2027 12:00:00 AM",
		"2027-03-31T08:00:00.000+08:00", "2027-03-31 00:00 UTC",
	} {
		got, err := when.Parse("date", text, time.UTC)
		require.NoError(t, err, text)
		require.Equal(t, "2027-03-31T00:00:00Z", got.Format(time.RFC3339), text)
	}
}

func TestADateWithoutAnOffsetIsInTheZone(t *testing.T) {
	zone, err := when.Zone("zone", " america/new york ")
	require.NoError(t, err)
	got, err := when.Parse("date", "2027-07-01 18:00", zone)
	require.NoError(t, err)
	require.Equal(t, "2027-07-01T22:00:00Z", got.Format(time.RFC3339))
}

func TestRefusalsNameTheCause(t *testing.T) {
	for text, cause := range map[string]string{"01/02/2027": "ambiguous", "2027-02-30": "not a date", "soon": "not a date", "01/02/27": "not a date", "0001-01-01": "1970"} {
		_, err := when.Parse("date", text, time.UTC)
		require.ErrorContains(t, err, cause, text)
	}
	_, err := when.Zone("zone", "Mars/Olympus")
	require.ErrorContains(t, err, "not a time zone")
}
