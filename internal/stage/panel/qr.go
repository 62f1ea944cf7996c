package panel

import (
	"strings"

	"rsc.io/qr"
)

// QRCode draws a URL for a phone's camera to read off a terminal, two rows of
// the code to a line. It sets its own colours, since the theme may be either way round.
func QRCode(url string) (string, error) {
	const (
		margin       = 2
		blackOnWhite = "\x1b[30;107m"
		plain        = "\x1b[0m"
	)
	code, err := qr.Encode(url, qr.L)
	if err != nil {
		return "", err
	}
	var lines []string
	for y := -margin; y < code.Size+margin; y += 2 {
		var line []rune
		for x := -margin; x < code.Size+margin; x++ {
			switch top, bottom := code.Black(x, y), code.Black(x, y+1); {
			case top && bottom:
				line = append(line, '█')
			case top:
				line = append(line, '▀')
			case bottom:
				line = append(line, '▄')
			default:
				line = append(line, ' ')
			}
		}
		lines = append(lines, blackOnWhite+string(line)+plain)
	}
	return strings.Join(lines, "\n"), nil
}
