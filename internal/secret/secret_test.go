package secret_test

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/stile-console/stile/internal/secret"
)

func TestOnlyTheSameKeyOpensASealedValue(t *testing.T) {
	box, err := secret.NewBox(strings.Repeat("a", 32))
	require.NoError(t, err)
	other, err := secret.NewBox(strings.Repeat("b", 32))
	require.NoError(t, err)

	sealed := box.Seal("upstream key")
	require.NotEqual(t, sealed, box.Seal("upstream key"))
	plain, err := box.Open(sealed)
	require.NoError(t, err)
	require.Equal(t, "upstream key", plain)
	_, err = other.Open(sealed)
	require.ErrorIs(t, err, secret.ErrWrongKey)
}

func TestAShortKeyIsRefused(t *testing.T) {
	_, err := secret.NewBox("short")
	require.ErrorContains(t, err, "32 or more")
}
