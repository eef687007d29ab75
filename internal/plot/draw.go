package plot

import (
	"fmt"
	"io"
	"math"
	"slices"
	"strconv"

	"github.com/ata/ata/media"
)

const (
	overviewHeight = 160
	rowHeight      = 56
	rowCells       = 16
	cellWidth      = float64(plotWidth) / rowCells
)

// WriteSVG draws what has been heard and marked so far.
func (r *Recording) WriteSVG(w io.Writer, title string) error {
	c := &canvas{y: margin}
	c.line("title", title)
	c.line("note", fmt.Sprintf("%.3f s, peak %.1f dBFS. Rings (amber): %d. Messages (blue): %d.",
		seconds(r.length), 20*math.Log10(r.outline.peak()/(1<<15)), len(r.rings.all()), r.found))
	if r.length > 0 {
		r.drawOverview(c)
		r.drawAxis(c)
	}
	for i, d := range r.details {
		c.y += lineHeight
		c.line("title", fmt.Sprintf("%d. %s", i+1, d.Title))
		d.draw(c)
	}
	if r.found > len(r.details) {
		c.line("note", fmt.Sprintf("Only the first %d messages are drawn byte by byte.", len(r.details)))
	}
	return c.writeTo(w)
}

func seconds(samples int64) float64 { return float64(samples) / media.SampleRate }

func (r *Recording) x(sample int64) float64 {
	return margin + plotWidth*float64(min(max(sample, 0), r.length))/float64(r.length)
}

func (r *Recording) drawOverview(c *canvas) {
	free := 0.0 // labels that would overlap are left out
	for i, burst := range r.bursts {
		if label, x := strconv.Itoa(i+1), r.x((burst.Start+burst.End)/2); x >= free {
			c.text("cell", x, label)
			free = x + float64(len(label)+1)*charWidth
		}
	}
	c.y += lineHeight
	c.box("panel", margin, plotWidth, overviewHeight)
	shade := func(class string, spans []Span) {
		for _, s := range spans {
			c.box(class, r.x(s.Start), max(2, r.x(s.End)-r.x(s.Start)), overviewHeight)
		}
	}
	shade("ring", r.rings.all())
	shade("burst", r.bursts)
	c.wave(&r.outline, r.outline.peak(), margin, plotWidth, overviewHeight)
	c.y += overviewHeight
}

func (r *Recording) drawAxis(c *canvas) {
	const mostTicks = 12
	step := int64(media.SampleRate / 100)
	for i := 0; r.length/step > mostTicks; i++ {
		step = step * [...]int64{4, 5, 4}[i%3] / 2 // 1, 2, 5, 10
	}
	for at := int64(0); at <= r.length; at += step {
		c.rule(r.x(at), 4)
		c.text("tick", r.x(at), fmt.Sprintf("%g s", seconds(at)))
	}
	c.y += lineHeight
}

// draw lays the cells out in rows, each under its own audio and above the name
// of its field.
func (d detail) draw(c *canvas) {
	for from := 0; from < len(d.Cells); from += rowCells {
		to := min(from+rowCells, len(d.Cells))
		c.y += lineHeight / 3
		for i := from; i < to; i++ {
			c.box(d.shade(i), cellX(i), cellWidth, rowHeight+lineHeight)
			c.rule(cellX(i), rowHeight+lineHeight)
		}
		audio := d.audio(from, to)
		c.wave(audio, audio.peak(), margin, float64(to-from)*cellWidth, rowHeight)
		c.y += rowHeight
		for i := from; i < to; i++ {
			c.text("cell", cellX(i)+cellWidth/2, d.Cells[i])
		}
		c.y += lineHeight
		d.drawLabels(c, from, to)
	}
}

func cellX(cell int) float64 { return margin + float64(cell%rowCells)*cellWidth }

// shade gives neighbouring fields different colours.
func (d detail) shade(cell int) string {
	i := slices.IndexFunc(d.Fields, func(f Field) bool { return cell >= f.Offset && cell < f.Offset+f.Length })
	if i < 0 {
		return "panel"
	}
	return [...]string{"even", "odd"}[i%2]
}

func (d detail) audio(fromCell, toCell int) *outline {
	place := func(cell int) int64 {
		at := d.Data.Start + (d.Data.End-d.Data.Start)*int64(cell)/int64(len(d.Cells))
		return min(max(at-d.first, 0), int64(len(d.samples)))
	}
	audio := new(outline)
	for _, sample := range d.samples[place(fromCell):place(toCell)] {
		audio.add(sample)
	}
	return audio
}

// drawLabels names the fields that begin in a row, each on the first line with room.
func (d detail) drawLabels(c *canvas, from, to int) {
	top := c.y
	var ends []float64 // of the text on each line
	for _, f := range d.Fields {
		if f.Offset < from || f.Offset >= to {
			continue
		}
		width := float64(len([]rune(f.Text))+1) * charWidth
		x := max(margin, min(cellX(f.Offset)+2, pageWidth-width))
		line := slices.IndexFunc(ends, func(end float64) bool { return end <= x })
		if line < 0 {
			line, ends = len(ends), append(ends, 0)
		}
		ends[line], c.y = x+width, top+float64(line)*lineHeight
		c.text("note", x, f.Text)
	}
	c.y = top + float64(len(ends))*lineHeight
}
