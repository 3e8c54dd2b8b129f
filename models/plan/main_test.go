package plan_test

import (
	"testing"
	"time"

	"github.com/stile-console/stile/models/db/dbtest"
)

func TestMain(m *testing.M) { dbtest.Main(m) }

const day = 24 * time.Hour
