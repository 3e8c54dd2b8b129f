package apikey_test

import (
	"net/netip"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/stile-console/stile/internal/check"
	"github.com/stile-console/stile/internal/fault"
	"github.com/stile-console/stile/models/account"
	"github.com/stile-console/stile/models/apikey"
	"github.com/stile-console/stile/models/db"
	"github.com/stile-console/stile/models/db/dbtest"
	"github.com/stile-console/stile/models/modeltest"
)

func TestMain(m *testing.M) { dbtest.Main(m) }

var office = netip.MustParseAddr("203.0.113.9")

func verdict(t *testing.T, w *modeltest.World, secret string, from netip.Addr) fault.Code {
	_, _, err := w.Keys.Authenticate(t.Context(), secret, from)
	if err == nil {
		return ""
	}
	require.NotNil(t, fault.From(err), "%v", err)
	return fault.From(err).Code
}

func TestAKeyStopsAtOnceWhenItsTermsSaySo(t *testing.T) {
	modeltest.Each(t, func(t *testing.T, w *modeltest.World) {
		user := w.AddUser(t, "ann")
		issued := w.AddKey(t, user.ID, "laptop")
		change := func(input apikey.Input) {
			_, err := w.Keys.Update(t.Context(), user.ID, issued.ID, input)
			require.NoError(t, err)
		}
		require.Empty(t, verdict(t, w, issued.Secret, office))
		require.Equal(t, fault.CodeUnauthorized, verdict(t, w, issued.Secret+"x", office))

		change(apikey.Input{Addresses: &[]string{"203.0.113.0/24", "2001:db8::1"}, ExpiresAt: check.Given(new(w.Clock.Now().Add(time.Hour)))})
		require.Equal(t, fault.CodeForbidden, verdict(t, w, issued.Secret, netip.MustParseAddr("198.51.100.1")))
		w.Clock.Advance(time.Hour - time.Microsecond)
		require.Empty(t, verdict(t, w, issued.Secret, office))
		w.Clock.Advance(time.Microsecond)
		require.Equal(t, fault.CodeUnauthorized, verdict(t, w, issued.Secret, office))

		change(apikey.Input{ExpiresAt: check.Given[time.Time](nil), Status: new(apikey.Disabled)})
		require.Equal(t, fault.CodeUnauthorized, verdict(t, w, issued.Secret, office))
		change(apikey.Input{Status: new(apikey.Active)})
		require.Empty(t, verdict(t, w, issued.Secret, office))

		require.True(t, fault.Is(w.Keys.Delete(t.Context(), w.AddUser(t, "bob").ID, issued.ID), fault.CodeNotFound))
		_, err := w.Accounts.Update(t.Context(), user.ID, account.Input{Status: new(account.Disabled)})
		require.NoError(t, err)
		require.Equal(t, fault.CodeUnauthorized, verdict(t, w, issued.Secret, office))
	})
}

func TestAnImportedKeyWorksWithOrWithoutItsPrefix(t *testing.T) {
	w, secret := modeltest.New(t), strings.Repeat("Ab3", 16)
	user := w.AddUser(t, "ann")
	key, err := db.Make(t.Context(), w.DB, func(tx *db.Tx) (apikey.Key, error) {
		return apikey.Insert(tx, user.ID, secret, apikey.Input{Name: new("old"), Models: &[]string{"gpt-4*"}})
	})
	require.NoError(t, err)
	require.Empty(t, verdict(t, w, secret, office))
	require.Empty(t, verdict(t, w, "sk-"+secret, office))
	require.True(t, key.Allows("gpt-4o"))
	require.False(t, key.Allows("o3"))
}
