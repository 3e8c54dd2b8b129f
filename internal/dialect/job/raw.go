package job

import (
	"net/http"
	"regexp"
	"strings"
)

var objectStart = regexp.MustCompile(`^\s*\{\s*"`)

// IsText reports first bytes that read as text.
func IsText(head []byte) bool { return http.DetectContentType(head) == "text/plain; charset=utf-8" }

// IsPageOrJSON reports the first bytes of what a wrong base URL or a failure gives in place of a raw reply.
func IsPageOrJSON(head []byte) bool {
	sniffed := http.DetectContentType(head)
	isMarkup := strings.HasPrefix(sniffed, "text/html") || strings.HasPrefix(sniffed, "text/xml")
	return isMarkup || (IsText(head) && objectStart.Match(head))
}
