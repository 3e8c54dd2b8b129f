// Package extension shows that a dialect or a gateway is one package and one line that lists it.
// Each test file stands for such a package, with a made-up API that shares no name with a real one.
package extension

import (
	"os"
	"testing"

	"github.com/stile-console/stile/internal/dialect/known"
	"github.com/stile-console/stile/models/billing"
)

func TestMain(m *testing.M) {
	known.Dialects = append(known.Dialects, owlDialect{})
	billing.Gateways = append(billing.Gateways, tillGateway{})
	os.Exit(m.Run())
}
