package apikey_test

import (
	"fmt"
	"net/netip"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/stile-console/stile/models/apikey"
	"github.com/stile-console/stile/models/db"
	"github.com/stile-console/stile/models/modeltest"
)

func TestCreateAndInsertHoldTheCapOfKeysUnderARace(t *testing.T) {
	const maxKeysPerUser = 1000
	modeltest.Each(t, func(t *testing.T, w *modeltest.World) {
		user := w.AddUser(t, "otter")
		modeltest.Fill(t, w, maxKeysPerUser-1, func(i int) apikey.Key {
			return apikey.Key{UserID: user.ID, KeyHash: fmt.Sprint(i), Models: []string{}, Addresses: []netip.Prefix{}}
		})
		input := apikey.Input{Name: new("laptop")}
		added := modeltest.Race(t, w, func(racer int) error {
			if racer%2 == 0 {
				return modeltest.Failure(w.Keys.Create(t.Context(), user.ID, input))
			}
			return w.DB.Write(t.Context(), func(tx *db.Tx) error {
				return modeltest.Failure(apikey.Insert(tx, user.ID, fmt.Sprintf("%048d", racer), input))
			})
		})
		require.Equal(t, 1, added)
	})
}
