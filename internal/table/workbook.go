package table

import (
	"bytes"

	"github.com/xuri/excelize/v2"

	"github.com/stile-console/stile/internal/fault"
)

const (
	maxUnpackedBytes = 256 << 20
	maxColumns       = 500
)

// workbook is what cells from an xlsx file need to be understood.
type workbook struct{ from1904 bool }

func readWorkbook(data []byte, columns []Column) (grid, error) {
	unreadable := fault.Invalid("", "This xlsx workbook is damaged, or unpacks to more than 256 MiB.")
	// Raw values, because a cell's format may round a number or spell a date ambiguously.
	file, err := excelize.OpenReader(bytes.NewReader(data), excelize.Options{RawCellValue: true, UnzipSizeLimit: maxUnpackedBytes})
	if err != nil {
		return grid{}, unreadable
	}
	defer file.Close()
	properties, err := file.GetWorkbookProps()
	if err != nil {
		return grid{}, unreadable
	}
	book := &workbook{from1904: properties.Date1904 != nil && *properties.Date1904}
	best, bestName := grid{workbook: book}, ""
	for _, name := range file.GetSheetList() {
		sheet := grid{workbook: book}
		if err := sheet.readSheet(file, name); fault.From(err) != nil {
			return sheet, err
		} else if err != nil {
			return sheet, unreadable
		}
		if table, err := sheet.table(columns); err == nil && len(table.Rows) > 0 {
			if bestName != "" {
				return sheet, fault.Invalid("", "The sheets %q and %q both hold such a table. Keep one.", bestName, name)
			}
			best, bestName = sheet, name
		} else if len(best.records) == 0 {
			best = sheet
		}
	}
	return best, nil
}

func (g *grid) readSheet(file *excelize.File, name string) error {
	rows, err := file.Rows(name)
	if err != nil {
		return err
	}
	defer rows.Close()
	for number := 1; rows.Next(); number++ {
		cells, err := rows.Columns(excelize.Options{RawCellValue: true})
		if err != nil {
			return err
		}
		if err := g.add(number, append([]string{}, cells[:min(len(cells), maxColumns)]...)); err != nil {
			return err
		}
	}
	return rows.Error()
}
