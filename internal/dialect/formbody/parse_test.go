package formbody

import (
	"bytes"
	"encoding/json"
	"runtime"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/stile-console/stile/internal/fault"
)

const (
	formType = "multipart/form-data; boundary=B"
	opening  = "--B\r\nContent-Disposition: form-data; "
)

// FuzzParse holds that whatever is read is written so that a strict parser and a naive one both find those very parts.
func FuzzParse(f *testing.F) {
	for _, part := range []string{
		"name=\"model\"\r\n\r\nm",
		"name=model\r\nContent-Type: text/plain; charset=utf-16\r\n\r\nm\r\n" + opening + "name=\"n[]\"\r\n\r\n",
		"name*=UTF-8''mod%65l\r\nContent-Transfer-Encoding: binary\r\n\r\nm",
		"name=file; filename=\"a\\\"; name=\\\"model\"\r\nContent-Type: audio/wav; a=b\r\n\r\n\x00\n--B\n\r\n--Bx",
		"name=file; filename*=UTF-8''%0D%0A%22%FF.png\r\nContent-Type: multipart/mixed; boundary=C\r\n\r\n--C--",
		"name=file; filename=\"" + strings.Repeat("獭", 90) + ".png\"\r\n\r\n",
	} {
		f.Add([]byte(opening + part + "\r\n--B--\r\n"))
	}
	f.Fuzz(func(t *testing.T, body []byte) {
		form, err := Parse(formType, body)
		if err != nil {
			require.NotNil(t, fault.From(err), "a refusal is fit to be shown")
			return
		}
		require.True(t, json.Valid(form.Summary()))
		written := bytes.Join(form.Pieces(), nil)
		again, err := Parse(form.ContentType(), written)
		require.NoError(t, err)
		require.Equal(t, form.parts, again.parts)

		sections := strings.Split(string(written), form.boundary)
		require.Len(t, sections, len(form.parts)+2)
		for i, part := range form.parts {
			head, _, _ := strings.Cut(sections[i+1], "\r\n\r\n")
			require.Regexp(t, `^\r\nContent-Disposition: form-data; name="[\w.\[\]-]+"`+
				`(; filename="[^"\\;=\r\n]+"\r\nContent-Type: [\w/.+-]+)?$`, head)
			require.Equal(t, part.Name, strings.Split(head, `"`)[1])
		}
	})
}

func TestAFormIsCopiedOnceHoweverOftenItIsSent(t *testing.T) {
	file := opening + "name=\"image[]\"; filename=a.png\r\n\r\n" + strings.Repeat("\r\n--", 1<<18) + "\r\n"
	body := []byte(strings.Repeat(file, 16) + "--B--")
	var before, after runtime.MemStats
	runtime.ReadMemStats(&before)
	form, err := Parse(formType, body)
	require.NoError(t, err)
	for range 10 {
		require.Len(t, form.With("model", "m").Pieces(), 3*17+1)
	}
	require.Less(t, len(form.Summary()), 200)
	runtime.ReadMemStats(&after)
	require.Less(t, after.TotalAlloc-before.TotalAlloc, uint64(len(body)+1<<20))
}
