package table

import (
	"bytes"
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/simplifiedchinese"
	utf16 "golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"

	"github.com/stile-console/stile/internal/fault"
)

// Decode reads text in UTF-8, UTF-16, GBK or Windows-1252, and gives it with Unix line ends. It refuses what it cannot tell apart.
// Guessed names the encoding if it is one of the last two.
func Decode(data []byte) (text, guessed string, err error) {
	scheme, err := detect(data)
	if err != nil {
		return "", "", err
	}
	guessed = map[encoding.Encoding]string{simplifiedchinese.GB18030: "GBK", charmap.Windows1252: "Windows-1252"}[scheme]
	decoded, err := scheme.NewDecoder().Bytes(data)
	if err != nil || bytes.ContainsRune(decoded, 0) {
		return "", "", fault.Invalid("", "This is not a text file or an xlsx workbook.")
	}
	return strings.NewReplacer("\r\n", "\n", "\r", "\n", "\ufeff", "", "\x1a", "").Replace(string(decoded)), guessed, nil
}

func detect(data []byte) (encoding.Encoding, error) {
	var nulsAt [2]int
	for i, value := range data[:min(len(data), 1000)] {
		if value == 0 {
			nulsAt[i%2]++
		}
	}
	switch {
	case bytes.HasPrefix(data, []byte{0xff, 0xfe, 0, 0}) || bytes.HasPrefix(data, []byte{0, 0, 0xfe, 0xff}):
		return utf32.UTF32(utf32.LittleEndian, utf32.UseBOM), nil
	case bytes.HasPrefix(data, []byte{0xff, 0xfe}) || (nulsAt[1] > nulsAt[0] && nulsAt[1] > 3):
		return utf16.UTF16(utf16.LittleEndian, utf16.UseBOM), nil
	case bytes.HasPrefix(data, []byte{0xfe, 0xff}) || nulsAt[0] > 3:
		return utf16.UTF16(utf16.BigEndian, utf16.UseBOM), nil
	case utf8.Valid(data) && isGBKInDisguise(data):
		return simplifiedchinese.GB18030, nil
	case utf8.Valid(data):
		return encoding.Nop, nil
	default:
		return detectLegacy(data)
	}
}

// isGBKInDisguise catches the few Chinese characters whose GBK is valid UTF-8 too, where it gives letters that no language writes with.
func isGBKInDisguise(data []byte) bool {
	var odd bool
	for _, r := range string(data) {
		if r >= 0x800 || (r >= utf8.RuneSelf && r&0x3f < 0x21) {
			return false
		}
		odd = odd || (r >= 0x220 && r < 0x2b0)
	}
	return odd
}

// detectLegacy weighs the runs of bytes above ASCII. Western text has short ones inside words, and Chinese has pairs on their own.
func detectLegacy(data []byte) (encoding.Encoding, error) {
	var western, other, asUTF8, firstRun int
	for start := 0; start < len(data); start++ {
		end := start
		for end < len(data) && data[end] >= utf8.RuneSelf {
			end++
		}
		if end == start {
			continue
		}
		if western+other == 0 {
			firstRun = start
		}
		if utf8.Valid(data[start:end]) {
			asUTF8 += end - start
		}
		if looksWestern(data, start, end) {
			western += end - start
		} else {
			other += end - start
		}
		start = end
	}
	asGBK, _ := simplifiedchinese.GB18030.NewDecoder().Bytes(data) // What it cannot read becomes U+FFFD.
	validGBK, mixed := !bytes.ContainsRune(asGBK, utf8.RuneError), 2*asUTF8 > western+other
	switch {
	case !mixed && validGBK && other > 2*western:
		return simplifiedchinese.GB18030, nil
	case !mixed && (western > 2*other || (!validGBK && western >= other && asUTF8 == 0)):
		return charmap.Windows1252, nil
	default:
		return nil, fault.Invalid("", "Row %d: the file's encoding is ambiguous or mixed. Save it as UTF-8.", bytes.Count(data[:firstRun], []byte("\n"))+1)
	}
}

func looksWestern(data []byte, start, end int) bool {
	if end-start == 1 {
		return true
	}
	at := func(i int) rune {
		if i < 0 || i >= len(data) {
			return ' '
		}
		return charmap.Windows1252.DecodeByte(data[i])
	}
	for i := start; i < end; i++ {
		letter := unicode.IsLower(at(i)) || (unicode.IsUpper(at(i)) && !unicode.IsLower(at(i-1)))
		if !letter && !strings.ContainsRune("\u00a0€‘’“”–—…«»", at(i)) {
			return false
		}
	}
	return end-start <= 3 && (unicode.IsLetter(at(start-1)) || unicode.IsLetter(at(end)) || bytes.ContainsAny([]byte(string(at(start))+string(at(end-1))), "€\u00a0"))
}
