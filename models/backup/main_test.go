package backup_test

import (
	"testing"

	"github.com/stile-console/stile/models/db/dbtest"
)

func TestMain(m *testing.M) { dbtest.Main(m) }
