package ui

import (
	"fmt"
	"image/color"
	"strings"

	"github.com/boombuler/barcode/qr"
)

// qrQuietZone is the blank margin, in modules, that the QR standard asks for.
const qrQuietZone = 4

type qrDrawing struct{ viewBox, path string }

// encodeQR draws each run of dark modules as one stroke.
func encodeQR(text string) (qrDrawing, bool) {
	code, err := qr.Encode(text, qr.L, qr.Auto)
	if err != nil {
		return qrDrawing{}, false
	}
	size := code.Bounds().Dx()
	var path strings.Builder
	for y := range size {
		for x := 0; x < size; x++ {
			start := x
			for x < size && color.GrayModel.Convert(code.At(x, y)).(color.Gray).Y == 0 {
				x++
			}
			if x > start {
				fmt.Fprintf(&path, "M%d %d.5h%d", start+qrQuietZone, y+qrQuietZone, x-start)
			}
		}
	}
	return qrDrawing{viewBox: fmt.Sprintf("0 0 %[1]d %[1]d", size+2*qrQuietZone), path: path.String()}, true
}
