package jsonbody

import (
	"bytes"
	"encoding/json"
	"strings"
	"unsafe"

	"github.com/tidwall/gjson"

	"github.com/stile-console/stile/internal/jsonscan"
)

// maxCount keeps sums and products of counts from overflowing. The ledger bounds what it charges again.
const maxCount = 1_000_000_000

// View reads JSON in place. What is kept of the result must be cloned, since a stream's buffer is used again.
func View(data []byte) gjson.Result {
	return gjson.Parse(unsafe.String(unsafe.SliceData(data), len(data)))
}

// IsObject reports data that is one valid JSON object.
func IsObject(data []byte) bool {
	_, err := jsonscan.Object(data, nil)
	return err == nil
}

// ReadCount stores a reported number, and says whether there was one. One that is missing, null or negative is none.
func ReadCount(into *int64, value gjson.Result) bool {
	if value.Type != gjson.Number || value.Num < 0 {
		return false
	}
	*into = int64(min(value.Num, maxCount))
	return true
}

// JoinText gives a copy of the strings at some paths, one after the other.
func JoinText(data []byte, paths ...string) string {
	var text strings.Builder
	for _, path := range paths {
		for _, part := range View(data).Get(path).Array() {
			text.WriteString(part.Str)
		}
	}
	return text.String()
}

// Encode is for values made of text, numbers and times, which always encode.
func Encode[T any](value T) []byte {
	data, _ := json.Marshal(value)
	return data
}

// MayHaveText is a quick test for an ASCII text within JSON, where escapes could spell it too.
func MayHaveText(data []byte, text string) bool {
	return bytes.Contains(data, []byte(text)) || bytes.Contains(data, []byte(`\u00`))
}
