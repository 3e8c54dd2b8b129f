package formbody

import (
	"bytes"
	"cmp"
	"io"
	"mime"
	"mime/multipart"
	"regexp"
	"slices"
	"strings"
	"unicode"

	"github.com/stile-console/stile/internal/check"
	"github.com/stile-console/stile/internal/fault"
)

const (
	// MaxParts has room for a long list of keywords.
	MaxParts          = 1000
	maxFilenameLength = 255
	plainBytes        = "application/octet-stream"
)

var (
	plainName = regexp.MustCompile(`^[A-Za-z_][\w.\[\]-]{0,99}$`)
	fileType  = regexp.MustCompile(`^(application|audio|image|text|video)/[\w.+-]{1,100}$`)
	// verbatim are the transfer encodings that change nothing.
	verbatim = []string{"", "binary", "8bit", "7bit"}

	errBroken = fault.Invalid("",
		"The form is not valid multipart/form-data. Check its boundary, and that it is whole.")
)

// IsForm reports the content type of a form.
func IsForm(contentType string) bool {
	mediaType, _, _ := strings.Cut(contentType, ";")
	return strings.EqualFold(strings.TrimSpace(mediaType), "multipart/form-data")
}

// Parse reads a form. It keeps one copy of the body, whatever the parts.
func Parse(contentType string, body []byte) (*Form, error) {
	_, parameters, err := mime.ParseMediaType(contentType)
	if err != nil {
		return nil, errBroken
	}
	reader := multipart.NewReader(bytes.NewReader(body), parameters["boundary"])
	contents := bytes.NewBuffer(make([]byte, 0, len(body)+bytes.MinRead))
	var parts []Part
	for {
		source, err := reader.NextRawPart()
		if err == io.EOF { //nolint:errorlint // A wrapped EOF is that of a form which was cut short.
			return New(parts...), checkRepeats(parts)
		}
		if err != nil {
			return nil, errBroken
		}
		if len(parts) == MaxParts {
			return nil, fault.Invalid("", "A form may have at most %d parts.", MaxParts)
		}
		part, err := readHeader(source)
		if err != nil {
			return nil, err
		}
		start := contents.Len()
		if _, err := contents.ReadFrom(source); err != nil {
			return nil, errBroken
		}
		part.Content = slices.Clip(contents.Bytes()[start:])
		parts = append(parts, part)
	}
}

func readHeader(source *multipart.Part) (Part, error) {
	dispositions := source.Header.Values("Content-Disposition")
	disposition, parameters, err := mime.ParseMediaType(source.Header.Get("Content-Disposition"))
	if err != nil || disposition != "form-data" || len(dispositions) > 1 {
		return Part{}, fault.Invalid("", "Each part of the form needs one Content-Disposition, with one name.")
	}
	part := Part{Name: parameters["name"]}
	if !plainName.MatchString(part.Name) {
		return Part{}, fault.Invalid("",
			"%q cannot name a part of a form. Use letters, digits, underscores and brackets.",
			check.Clip(part.Name, 80))
	}
	for _, encoding := range source.Header.Values("Content-Transfer-Encoding") {
		if !slices.Contains(verbatim, strings.ToLower(encoding)) {
			return Part{}, fault.Invalid(part.Name, "Send this part as it is, with no transfer encoding.")
		}
	}
	if filename, isFile := parameters["filename"]; isFile {
		part.Filename = plainFilename(filename)
		part.ContentType = plainType(source.Header.Get("Content-Type"))
	}
	return part, nil
}

// plainFilename keeps a name's end, by which upstreams tell the format, and nothing that could end its quotes.
func plainFilename(name string) string {
	name = name[max(len(name)-maxFilenameLength, strings.LastIndexAny(name, `/\`)+1):]
	plain := strings.Map(func(letter rune) rune {
		if !unicode.IsPrint(letter) || letter == unicode.ReplacementChar || strings.ContainsRune(`";=%`, letter) {
			return '_'
		}
		return letter
	}, name)
	return cmp.Or(plain, "file")
}

func plainType(declared string) string {
	mediaType, _, _ := mime.ParseMediaType(declared) // A type that cannot be read is unknown.
	if !fileType.MatchString(mediaType) {
		return plainBytes
	}
	return mediaType
}

// checkRepeats lets only the items of a list, and files, share a name.
func checkRepeats(parts []Part) error {
	seen := make(map[string]Part, len(parts))
	for _, part := range parts {
		folded := strings.ToLower(part.Name)
		earlier, repeats := seen[folded]
		isList := strings.Contains(part.Name, "[]") || (part.IsFile() && earlier.IsFile())
		if repeats && (!isList || earlier.Name != part.Name) {
			return fault.Invalid(part.Name, "This field is given twice.")
		}
		seen[folded] = part
	}
	return nil
}
