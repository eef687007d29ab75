// The scope as text: the list of events, and each frame's bytes.

import { h } from '../../lib/dom.js';
import { nameOf, seconds } from './model.js';
import { t } from './words.js';

/** @typedef {import('./model.js').Moment} Moment */

export class EventList {
  /** @param {(moment: Moment) => void} onPick */
  constructor(onPick) {
    this.onPick = onPick;
    this.element = h('ol', { id: 'scope-events' });
    /** @type {Map<string, HTMLElement>} */
    this.rows = new Map();
  }

  /**
   * Rows are kept, so that a live call does not close the message being read.
   * @param {Moment[]} moments
   */
  show(moments) {
    const rows = new Map(moments.map((moment) => [moment.key, this.rows.get(moment.key) ?? this.row(moment)]));
    for (const [key, row] of this.rows) if (!rows.has(key)) row.remove();
    this.rows = rows;
    [...rows.values()].forEach((row, i) => {
      if (this.element.children[i] !== row) this.element.insertBefore(row, this.element.children[i] ?? null);
    });
    for (const moment of moments) {
      const note = rows.get(moment.key)?.querySelector('.note');
      if (note && note.textContent !== moment.note) note.textContent = moment.note;
    }
  }

  /** @param {Moment} moment */
  row(moment) {
    const head = h(moment.text ? 'summary' : 'button', { class: `event ${moment.tone}`, onclick: () => this.onPick(moment) },
      h('span', { class: 'mono muted' }, seconds(moment.at)), h('span', { class: 'where' }, moment.where),
      h('span', { class: 'what' }, moment.what), h('span', { class: 'muted note' }));
    return h('li', null, moment.text ? h('details', null, head, h('pre', { class: 'mono' }, moment.text)) : head);
  }

  /**
   * Highlights an event, scrolling the list but not the page.
   * @param {Moment} moment
   */
  mark(moment) {
    this.element.querySelector('[aria-current]')?.removeAttribute('aria-current');
    const row = this.rows.get(moment.key);
    if (!row) return;
    row.setAttribute('aria-current', 'true');
    const top = row.offsetTop - this.element.scrollTop;
    if (top < 0 || top > this.element.clientHeight - 20) this.element.scrollTop = row.offsetTop - this.element.clientHeight / 2;
  }
}

/** @param {import('./model.js').Timeline} timeline */
export function frameTables(timeline) {
  const tables = timeline.ports.flatMap((track) => track.modem.flatMap(({ frame, from_ms: at }) => (frame ? [
    h('table', null,
      h('caption', null, `${nameOf(track)} · ${frame.standard.toUpperCase()} · ${seconds(at)} s`),
      h('thead', null, h('tr', null, ['bytes', 'field', 'value'].map((column) => h('th', { scope: 'col' }, t(column))))),
      h('tbody', null, frame.fields.map((field) => h('tr', null,
        h('td', { class: 'mono bytes' }, field.bytes.toUpperCase().replace(/..(?!$)/g, '$& ')),
        h('td', null, t(field.label)),
        h('td', { class: 'mono' }, field.value))))),
  ] : [])));
  return tables.length > 0 ? tables : [h('p', { class: 'muted' }, t('noFrames'))];
}
