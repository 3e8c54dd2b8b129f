package bytesize

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"
)

func TestParseReadsWhatPeopleType(t *testing.T) {
	for text, want := range map[string]int64{
		"10GiB": 10 * GiB, " 10 gb ": 10 * GiB, "1.5G": 1536 * MiB, "1,5 GB": 1536 * MiB, "2T": 2 * TiB, "512": 512 * MiB,
		"0": 0, "0 GB": 0, "Unlimited": 0, "１０ＧＢ": 10 * GiB, "1 024 MB": GiB, "1,048,576 kb": GiB, "1.024,0 M": GiB,
		".5g": 512 * MiB, "0,125 G": 128 * MiB, "100 bytes": 100, "10\u00a0Gi": 10 * GiB, "010": 10 * MiB,
	} {
		got, err := Parse("quota", text)
		require.NoError(t, err, text)
		require.Equal(t, want, got, text)
	}
}

func TestParseSaysWhyItRefuses(t *testing.T) {
	for text, reason := range map[string]string{
		"-1G": "negative", "1,500 GB": "ambiguous", "1.500": "ambiguous", "10 Gbit": "not a unit", "1e3": "not an amount",
		"": "not an amount", "1.2.3": "not an amount", "1 2 GB": "not an amount", "5 PiB": "largest", "0.1 B": "less than one byte",
		strings.Repeat("9", 30): "largest", strings.Repeat("0", 1000) + "1": "not an amount",
	} {
		_, err := Parse("quota", text)
		require.ErrorContains(t, err, reason, text)
	}
}

func TestExactParsesBack(t *testing.T) {
	require.Equal(t, "1.5 GiB", Exact(1536*MiB))
	require.Equal(t, "100 GiB", Exact(100*GiB))
	rapid.Check(t, func(t *rapid.T) {
		bytes := rapid.Int64Range(0, Max).Draw(t, "bytes")
		parsed, err := Parse("", Exact(bytes))
		require.NoError(t, err)
		require.Equal(t, bytes, parsed)
	})
}
