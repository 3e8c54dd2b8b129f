package admin

import (
	"fmt"
	"io"
	"net/http"
	"time"

	"github.com/stile-console/stile/handlers/web"
	"github.com/stile-console/stile/internal/fault"
	"github.com/stile-console/stile/models/importer"
	view "github.com/stile-console/stile/views/admin"
	"github.com/stile-console/stile/views/ui"
)

const progressEvery = time.Second

// ImportShow shows the upload forms.
func ImportShow(c *web.Context) error { return c.Show(view.Import()) }

// ImportUpload previews an uploaded file, or imports it if the form says to apply it.
func ImportUpload(kind importer.Kind) web.Handler {
	return func(c *web.Context) error {
		form := c.Form()
		uploads := form.Uploads("file")
		if len(uploads) != 1 {
			form.Fail(fault.Invalid("file", "Choose a file."))
		}
		if err := form.Err(); err != nil {
			return err
		}
		report, err := importer.Run(c.Ctx, c.Stores, importer.Job{Kind: kind, Data: uploads[0].Data, DryRun: !form.Bool("apply"), Progress: streamProgress(c)})
		result := view.ImportReport(kind, report)
		if !c.Response().Committed {
			if err != nil {
				return fault.Blame("file", err)
			}
			return c.Fragment("Import", result)
		}
		if err != nil {
			result = ui.FaultFragment(c.FaultOf(err))
		}
		html, err := c.HTML(result)
		if err == nil {
			_, err = io.WriteString(c.Response(), html)
		}
		return err
	}
}

// streamProgress starts the reply of a long import early, with comments that the page's script shows as a progress bar.
func streamProgress(c *web.Context) func(done, total int) {
	last := time.Now()
	return func(done, total int) {
		if !c.IsHTMX() || time.Since(last) < progressEvery {
			return
		}
		last = time.Now()
		if !c.Response().Committed {
			c.Response().Header().Set("Content-Type", "text/html; charset=utf-8")
			c.Response().Header().Set("X-Accel-Buffering", "no")
			c.Response().WriteHeader(http.StatusOK)
		}
		fmt.Fprintf(c.Response(), "<!--%d/%d-->", done, total)
		c.Response().Flush()
	}
}
