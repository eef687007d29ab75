package plot

import (
	"encoding/xml"
	"fmt"
	"io"
	"strings"
)

// Lengths are in pixels.
const (
	pageWidth  = 1200
	margin     = 24
	plotWidth  = pageWidth - 2*margin
	lineHeight = 18
	charWidth  = 7.3 // of the monospaced type
)

const style = `text{font-family:monospace;font-size:12px;fill:#1f2933}
.title{font-size:15px;font-weight:bold}.cell,.tick{text-anchor:middle}.tick,.note{fill:#52606d}
.page{fill:#fff}.panel{fill:#f5f7fa}.ring{fill:#f9d9a0}.burst,.even{fill:#c5dff8}.odd{fill:#d3efd9}
.wave{fill:none;stroke:#243b53;stroke-width:.7;stroke-linejoin:round}.rule{stroke:#9aa5b1;stroke-width:.5}`

// canvas is a page that grows downwards.
type canvas struct {
	body strings.Builder
	y    float64 // where the next part goes
}

func (c *canvas) box(class string, x, width, height float64) {
	fmt.Fprintf(&c.body, `<rect class="%s" x="%.1f" y="%.1f" width="%.1f" height="%.1f"/>`+"\n", class, x, c.y, width, height)
}

func (c *canvas) rule(x, height float64) {
	fmt.Fprintf(&c.body, `<path class="rule" d="M%.1f %.1fv%.1f"/>`+"\n", x, c.y, height)
}

// text writes on the line of text that begins at y.
func (c *canvas) text(class string, x float64, text string) {
	fmt.Fprintf(&c.body, `<text class="%s" x="%.1f" y="%.1f">`, class, x, c.y+lineHeight-5)
	_ = xml.EscapeText(&c.body, []byte(text)) // a strings.Builder takes everything
	c.body.WriteString("</text>\n")
}

// line writes text on as many lines of its own as it needs.
func (c *canvas) line(class, text string) {
	const perLine = 124 // of the largest type
	for rest := []rune(text); len(rest) > 0; rest = rest[min(len(rest), perLine):] {
		c.text(class, margin, string(rest[:min(len(rest), perLine)]))
		c.y += lineHeight
	}
}

// wave draws an outline to fill a box.
func (c *canvas) wave(o *outline, peak, x, width, height float64) {
	level := func(sample int16) float64 { return c.y + height/2*(1-0.9*float64(sample)/peak) }
	c.body.WriteString(`<polyline class="wave" points="`)
	for i, column := range o.columns {
		at := x + width*float64(int64(i)<<o.merges)/float64(o.count)
		fmt.Fprintf(&c.body, "%.1f,%.1f ", at, level(column.low))
		if column.high != column.low {
			fmt.Fprintf(&c.body, "%.1f,%.1f ", at, level(column.high))
		}
	}
	c.body.WriteString("\"/>\n")
}

func (c *canvas) writeTo(w io.Writer) error {
	_, err := fmt.Fprintf(w, `<svg xmlns="http://www.w3.org/2000/svg" width="%[1]d" height="%.0[2]f" viewBox="0 0 %[1]d %.0[2]f">
<style>%s</style>
<rect class="page" width="100%%" height="100%%"/>
%s</svg>
`, pageWidth, c.y+margin, style, &c.body)
	return err
}
