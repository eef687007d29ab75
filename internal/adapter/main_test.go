package adapter_test

import (
	"testing"

	"go.uber.org/goleak"

	"github.com/ata/ata/internal/testenv"
)

func TestMain(m *testing.M) {
	testenv.AllowParallel(24) // only the tests in real time are parallel
	goleak.VerifyTestMain(m)
}
