// The plot's controls: which part of the call is in view, and where the cursor stands.

import { fill, h } from '../../lib/dom.js';
import { draw, gutter } from './draw.js';
import { rangeOf } from './model.js';
import { t } from './words.js';

/** @typedef {import('./model.js').Moment} Moment */

const narrowest = 5; // ms
const longCall = 60_000; // ms: in more than this, the ring sequence would be too small to read
const dragAfter = 4; // px

export class Plot {
  /** @param {(moment: Moment) => void} onPick hears of the event that the cursor was moved to */
  constructor(onPick) {
    this.onPick = onPick;
    /** @type {import('./model.js').Timeline | null} */
    this.timeline = null;
    /** @type {Moment[]} */
    this.moments = [];
    /**
     * A named part follows a live call, and a range stays put.
     * @type {'all' | 'setup' | import('./model.js').Range}
     */
    this.view = 'all';
    /** @type {number | null} */
    this.cursor = null;
    /** @type {{x: number, moved: boolean} | null} */
    this.drag = null;

    this.screen = h('div', { id: 'scope-plot', tabindex: 0, role: 'group', 'aria-label': t('plot') });
    this.setup = h('button', { onclick: () => this.look('setup') }, t('setup'));
    this.all = h('button', { onclick: () => this.look('all') }, t('all'));
    this.element = h('section', { class: 'card stack' },
      h('div', { class: 'row' }, this.setup, this.all,
        h('button', { 'aria-label': t('zoomOut'), onclick: () => this.zoom(2) }, '−'),
        h('button', { 'aria-label': t('zoomIn'), onclick: () => this.zoom(0.5) }, '+'),
        h('span', { class: 'muted keys' }, t('keys'))),
      this.screen);
    this.listen();
    this.resizing = new ResizeObserver(() => requestAnimationFrame(() => this.render()));
    this.resizing.observe(this.screen);
  }

  close() {
    this.resizing.disconnect();
  }

  /** @param {import('./model.js').Timeline} timeline @param {Moment[]} moments */
  show(timeline, moments) {
    if (!this.timeline && timeline.to_ms > longCall) this.view = 'setup';
    this.timeline = timeline;
    this.moments = moments;
    this.render();
  }

  /**
   * Puts the cursor on a time, and brings that into view.
   * @param {number} ms
   */
  point(ms) {
    const { from, to } = this.range();
    this.cursor = ms;
    if (ms < from || ms > to) this.move(ms - (from + to) / 2);
    this.render();
  }

  range() {
    if (typeof this.view !== 'string') return this.view;
    return this.timeline ? rangeOf(this.timeline, this.moments, this.view) : { from: 0, to: 1000 };
  }

  render() {
    if (!this.timeline || this.screen.clientWidth <= gutter) return;
    this.setup.setAttribute('aria-pressed', String(this.view === 'setup'));
    this.all.setAttribute('aria-pressed', String(this.view === 'all'));
    fill(this.screen, draw(this.timeline, this.range(), this.screen.clientWidth, this.cursor));
  }

  /** @param {Plot['view']} view */
  look(view) {
    this.view = view;
    this.render();
  }

  /**
   * Looks at a range, kept within the recording.
   * @param {number} from
   * @param {number} length
   */
  lookFrom(from, length) {
    if (!this.timeline) return;
    const whole = rangeOf(this.timeline, this.moments, 'all');
    const [first, last] = [Math.min(whole.from, this.timeline.from_ms), Math.max(whole.to, this.timeline.to_ms)];
    const kept = Math.min(length, last - first);
    const start = Math.max(first, Math.min(from, last - kept));
    this.look({ from: start, to: start + kept });
  }

  /** @param {number} ms */
  move(ms) {
    const { from, to } = this.range();
    this.lookFrom(from + ms, to - from);
  }

  /** @param {number} factor @param {number | null} [about] the time that stays where it is */
  zoom(factor, about = this.cursor) {
    const { from, to } = this.range();
    const fixed = about !== null && about >= from && about <= to ? about : (from + to) / 2;
    const length = Math.max(narrowest, (to - from) * factor);
    this.lookFrom(fixed - ((fixed - from) * length) / (to - from), length);
  }

  /** @param {Moment | undefined} moment */
  pick(moment) {
    if (!moment) return;
    this.point(moment.at);
    this.onPick(moment);
  }

  msPerPixel() {
    const { from, to } = this.range();
    return (to - from) / (this.screen.clientWidth - gutter);
  }

  /** @param {MouseEvent} event */
  timeAt(event) {
    return this.range().from + Math.max(0, event.clientX - this.screen.getBoundingClientRect().left - gutter) * this.msPerPixel();
  }

  /**
   * A click near an event means that event.
   * @param {number} ms
   */
  click(ms) {
    const distance = (/** @type {Moment} */ moment) => Math.abs(moment.at - ms);
    const [nearest] = this.moments.filter((moment) => distance(moment) < 8 * this.msPerPixel()).sort((a, b) => distance(a) - distance(b));
    if (nearest) this.pick(nearest);
    else this.point(ms);
  }

  /** @param {KeyboardEvent} event */
  press(event) {
    const { from, to } = this.range();
    /** @type {Record<string, (() => void) | undefined>} */
    const actions = {
      '+': () => this.zoom(0.5), '=': () => this.zoom(0.5), '-': () => this.zoom(2), 0: () => this.look('all'),
      ArrowLeft: () => this.move((from - to) / 5), ArrowRight: () => this.move((to - from) / 5),
      Home: () => this.move(-Infinity), End: () => this.move(Infinity),
      n: () => this.pick(this.moments.find((moment) => moment.at > (this.cursor ?? -Infinity))),
      p: () => this.pick(this.moments.filter((moment) => moment.at < (this.cursor ?? Infinity)).pop()),
    };
    const action = actions[event.key];
    if (!action || event.ctrlKey || event.metaKey || event.altKey) return;
    event.preventDefault();
    action();
  }

  listen() {
    const { screen } = this;
    screen.addEventListener('keydown', (event) => this.press(event));
    screen.addEventListener('wheel', (event) => {
      if (!event.ctrlKey) return; // a plain wheel scrolls the page
      event.preventDefault();
      this.zoom(event.deltaY > 0 ? 1.25 : 0.8, this.timeAt(event));
    }, { passive: false });
    screen.addEventListener('pointerdown', (event) => {
      if (event.button !== 0) return;
      this.drag = { x: event.clientX, moved: false };
      screen.setPointerCapture(event.pointerId);
    });
    screen.addEventListener('pointermove', (event) => {
      if (!this.drag || (!this.drag.moved && Math.abs(event.clientX - this.drag.x) < dragAfter)) return;
      this.move((this.drag.x - event.clientX) * this.msPerPixel());
      this.drag = { x: event.clientX, moved: true };
    });
    screen.addEventListener('pointerup', (event) => {
      if (this.drag && !this.drag.moved) this.click(this.timeAt(event));
    });
    screen.addEventListener('lostpointercapture', () => { this.drag = null; });
  }
}
