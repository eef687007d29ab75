// Draws a timeline as SVG, at the size at which it is shown so that text stays crisp.

import { lanesOf, nameOf, seconds, shortName, toneOf } from './model.js';
import { t } from './words.js';

/** @typedef {import('./model.js').Timeline} Timeline */
/** @typedef {import('./model.js').Range} Range */

/** The width of the column of names. */
export const gutter = 68;
const axisHeight = 24;
const headingHeight = 24;
const laneHeight = 26;
const sipRows = 3;
const sipRowHeight = 15;

/** @param {string} tag @param {Record<string, string | number>} attributes @param {string} [text] */
function shape(tag, attributes, text) {
  const element = document.createElementNS('http://www.w3.org/2000/svg', tag);
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, String(value));
  if (text) element.textContent = text;
  return element;
}

/**
 * Estimates, since measuring would lay the page out for every label.
 * @param {string} text
 */
function widthOf(text) {
  return [...text].reduce((sum, letter) => sum + (letter > '\u2fff' ? 11 : 8), 4);
}

/**
 * A round step of at least that many milliseconds.
 * @param {number} least
 */
function roundStep(least) {
  const decade = 10 ** Math.floor(Math.log10(least));
  return decade * ([1, 2, 5].find((n) => n * decade >= least) ?? 10);
}

class Drawing {
  /** @param {Timeline} recorded @param {Range} range @param {number} width */
  constructor(recorded, range, width) {
    this.recorded = recorded;
    this.range = range;
    this.width = width;
    this.y = axisHeight;
    this.svg = shape('svg', { width, 'aria-hidden': 'true' });
  }

  /** @param {number} ms */
  x(ms) {
    const { from, to } = this.range;
    return gutter + Math.min(1, Math.max(0, (ms - from) / (to - from))) * (this.width - gutter);
  }

  /** @param {number} from @param {number} [to] */
  shows(from, to = from) {
    return to >= this.range.from && from <= this.range.to;
  }

  /** @param {string} text */
  heading(text) {
    this.svg.append(shape('path', { class: 'rule', d: `M0 ${this.y + 0.5}H${this.width}` }), shape('text', { class: 'heading', x: 0, y: this.y + 17 }, text));
    this.y += headingHeight;
  }

  /**
   * Messages that are close together take a row each, and past that a tick alone.
   * @param {import('./model.js').Message[]} messages
   */
  sip(messages) {
    const taken = Array(sipRows).fill(0);
    const base = this.y + sipRows * sipRowHeight + 4;
    for (const message of messages.filter((m) => this.shows(m.at_ms))) {
      const label = (message.sent ? '↑' : '↓') + shortName(message);
      const x = this.x(message.at_ms);
      const left = Math.min(x + 3, this.width - widthOf(label));
      const row = taken.findIndex((right) => right <= left);
      const top = row < 0 ? base - 4 : this.y + row * sipRowHeight;
      this.svg.append(shape('path', { class: 'tick sip', d: `M${x} ${top}V${base}` }));
      if (row < 0) continue;
      taken[row] = left + widthOf(label);
      this.svg.append(shape('text', { class: 'label sip', x: left, y: top + 10 }, label));
    }
    this.svg.append(shape('path', { class: 'rest', d: `M${gutter} ${base}H${this.width}` }));
    this.y = base + 8;
  }

  /** @param {import('./model.js').Lane} lane @param {import('./model.js').Span[]} spans */
  lane(lane, spans) {
    const [top, base] = [this.y + 2, this.y + laneHeight - 6];
    this.svg.append(shape('text', { x: 8, y: base - 4 }, t(lane)), shape('path', { class: 'rest', d: `M${gutter} ${base}H${this.width}` }));
    for (const span of spans.filter((s) => this.shows(s.from_ms, s.to_ms))) {
      const [left, right, tone] = [this.x(span.from_ms), this.x(span.to_ms), toneOf(lane, span)];
      // A pulse that runs out of view, or is still on, has no edge there.
      const rise = span.from_ms > Math.max(this.range.from, this.recorded.from_ms) ? 'L' : 'M';
      const fall = span.to_ms < Math.min(this.range.to, this.recorded.to_ms) ? `V${base}` : '';
      this.svg.append(
        shape('rect', { class: `pulse ${tone}`, x: left, y: top, width: right - left, height: base - top }),
        shape('path', { class: `trace ${tone}`, d: `M${left} ${base}${rise}${left} ${top}H${right}${fall}` }),
      );
      const label = span.label ?? t(`${lane} span`);
      const fits = widthOf(label) < right - left;
      // What the scope is for must be named even when its pulse is a sliver.
      const beside = (lane === 'modem' || lane === 'ring') && !spans.some((s) => s.from_ms > span.from_ms && this.x(s.from_ms) < right + widthOf(label) + 4);
      if (fits || beside) this.svg.append(shape('text', { class: `label ${tone}`, x: fits ? left + 4 : right + 3, y: base - 5 }, label));
    }
    this.y += laneHeight;
  }

  axis() {
    const { from, to } = this.range;
    const step = roundStep(((to - from) * 64) / (this.width - gutter));
    for (let i = Math.ceil(from / step); i * step <= to; i++) {
      const x = Math.round(this.x(i * step)) + 0.5;
      this.svg.prepend(shape('path', { class: 'grid', d: `M${x} ${axisHeight - 5}V${this.y}` }));
      if (x < this.width - 20) this.svg.append(shape('text', { x, y: 14, 'text-anchor': 'middle' }, `${Number(((i * step) / 1000).toFixed(4))} s`));
    }
  }

  /** @param {number} ms */
  cursor(ms) {
    const x = this.x(ms);
    const middle = Math.min(x, this.width - 34);
    this.svg.append(
      shape('path', { class: 'cursor', d: `M${x} 18V${this.y}` }),
      shape('rect', { class: 'flag', x: middle - 34, y: 1, width: 68, height: 18, rx: 4 }),
      shape('text', { class: 'reading', x: middle, y: 14, 'text-anchor': 'middle' }, `${seconds(ms)} s`),
    );
  }
}

/** @param {Timeline} timeline @param {Range} range @param {number} width @param {number | null} cursor */
export function draw(timeline, range, width, cursor) {
  const drawing = new Drawing(timeline, range, width);
  const network = timeline.sip.filter((message) => !message.port);
  if (network.length > 0) {
    drawing.heading(`SIP · ${t('network')}`);
    drawing.sip(network);
  }
  for (const track of timeline.ports) {
    drawing.heading(track.type === 'sip' ? `SIP · ${track.name}` : nameOf(track));
    if (track.type === 'sip') drawing.sip(timeline.sip.filter((message) => message.port === track.name));
    for (const lane of lanesOf(track)) drawing.lane(lane, track[lane]);
  }
  drawing.axis();
  if (cursor !== null && drawing.shows(cursor)) drawing.cursor(cursor);
  drawing.svg.setAttribute('height', String(drawing.y));
  return drawing.svg;
}
