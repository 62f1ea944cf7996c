package pitchplot

import "gonum.org/v1/plot/vg/draw"

// DrawStrip draws the part of the picture between two times, without the title
// and the legend, for a caller that lays out its own page.
func (p *Picture) DrawStrip(c draw.Canvas, from, to float64) { row{p, from, to}.draw(c) }
