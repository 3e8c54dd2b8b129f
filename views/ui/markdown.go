package ui

import (
	"context"
	"html"
	"io"

	"github.com/a-h/templ"
	"github.com/yuin/goldmark"
	"github.com/yuin/goldmark/ast"
	"github.com/yuin/goldmark/extension"
	"github.com/yuin/goldmark/renderer"
	htmlrenderer "github.com/yuin/goldmark/renderer/html"
	"github.com/yuin/goldmark/util"
)

var markdown = goldmark.New(
	// Table cells are aligned by attribute because the CSP forbids inline styles.
	goldmark.WithExtensions(extension.NewTable(extension.WithTableCellAlignMethod(extension.TableCellAlignAttribute)), extension.Strikethrough, extension.Linkify),
	goldmark.WithRendererOptions(htmlrenderer.WithHardWraps(), renderer.WithNodeRenderers(util.Prioritized(inertRenderer{}, 1))),
)

// Markdown renders text that anyone may have written. HTML in it is shown as typed, and an image is only its description.
func Markdown(source string) templ.Component {
	return templ.ComponentFunc(func(_ context.Context, w io.Writer) error {
		if _, err := io.WriteString(w, `<div class="markdown">`); err != nil {
			return err
		}
		if err := markdown.Convert([]byte(source), w); err != nil {
			return err
		}
		_, err := io.WriteString(w, "</div>")
		return err
	})
}

type inertRenderer struct{}

func (inertRenderer) RegisterFuncs(registry renderer.NodeRendererFuncRegisterer) {
	for _, kind := range []ast.NodeKind{ast.KindRawHTML, ast.KindHTMLBlock, ast.KindImage, ast.KindAutoLink} {
		registry.Register(kind, renderInert)
	}
}

func renderInert(w util.BufWriter, source []byte, node ast.Node, entering bool) (ast.WalkStatus, error) {
	if !entering {
		return ast.WalkContinue, nil
	}
	var markup string
	switch node := node.(type) {
	case *ast.RawHTML:
		markup = html.EscapeString(string(node.Segments.Value(source)))
	case *ast.HTMLBlock:
		typed := node.Lines().Value(source)
		if node.HasClosure() {
			typed = append(typed, node.ClosureLine.Value(source)...)
		}
		markup = "<p>" + html.EscapeString(string(typed)) + "</p>"
	case *ast.AutoLink:
		markup = html.EscapeString(string(node.Label(source)))
		if node.AutoLinkType == ast.AutoLinkURL {
			markup = `<a href="` + html.EscapeString(string(templ.URL(string(node.URL(source))))) + `">` + markup + "</a>"
		}
	}
	_, err := w.WriteString(markup)
	return ast.WalkContinue, err
}
