package handlertest

import (
	"strings"

	"github.com/PuerkitoBio/goquery"
)

// Words is Text with a space between elements, as a reader sees those that the layout sets apart.
func (r *Reply) Words(selector string) string {
	return strings.Join(wordsOf(r.Find(selector)), " ")
}

func wordsOf(selection *goquery.Selection) (words []string) {
	for _, part := range selection.Contents().EachIter() {
		if goquery.NodeName(part) == "#text" {
			words = append(words, strings.Fields(part.Text())...)
		}
		words = append(words, wordsOf(part)...)
	}
	return words
}
