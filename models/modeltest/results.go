package modeltest

import (
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/stile-console/stile/internal/fault"
)

// Must gives the result of a call that is bound to work.
func Must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

// Failure gives the error of a call.
func Failure[T any](_ T, err error) error { return err }

// RequireFault fails the test unless an error is a fault with the code.
func RequireFault(t testing.TB, code fault.Code, err error) {
	t.Helper()
	require.True(t, fault.Is(err, code), "want %s, got %v", code, err)
}
