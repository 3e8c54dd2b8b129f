package jsonbody

import (
	"bytes"
	"encoding/json"
	"math"
	"strings"
	"unsafe"

	"github.com/tidwall/gjson"
	"github.com/tidwall/sjson"

	"github.com/stile-console/stile/internal/jsonscan"
)

// maxCount keeps sums and products of counts from overflowing. The ledger bounds what it charges again.
const maxCount = 1_000_000_000

// View reads JSON in place. What is kept of the result must be cloned, since a stream's buffer is used again.
func View(data []byte) gjson.Result { return gjson.Parse(InPlace(data)) }

// InPlace gives bytes as a string without copying them. What is kept of it must be cloned, as for View.
func InPlace(data []byte) string { return unsafe.String(unsafe.SliceData(data), len(data)) }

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

// RoundCount rounds a requested number up, and brings it into range.
func RoundCount(number float64) int64 { return int64(math.Ceil(min(max(number, 0), maxCount))) }

// Encode is for values made of text, numbers and times, which always encode.
func Encode[T any](value T) []byte {
	data, _ := json.Marshal(value)
	return data
}

// MayHaveText is a quick test for an ASCII text within JSON, where escapes could spell it too.
func MayHaveText(data []byte, text string) bool {
	return bytes.Contains(data, []byte(text)) || bytes.Contains(data, []byte(`\u00`))
}

// ChangeItems gives a list with each item as a function gives it. That may be several, joined with commas, or none.
func ChangeItems(list gjson.Result, change func(item gjson.Result) string) string {
	var items []string
	for _, item := range list.ForEach {
		if changed := change(item); changed != "" {
			items = append(items, changed)
		}
	}
	return "[" + strings.Join(items, ",") + "]"
}

// With gives an object with a member set to some JSON. The name is a plain word.
func With(object, name, value string) string {
	changed, _ := sjson.SetRaw(object, name, value) // Only an odd path fails.
	return changed
}

// Without gives an object without a member. The name is a plain word.
func Without(object, name string) string {
	changed, _ := sjson.Delete(object, name) // Only an odd path fails.
	return changed
}
