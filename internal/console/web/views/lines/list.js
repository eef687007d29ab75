// The list of lines. Only the rows in sight exist, so its cost does not grow with the lines.

import { h, redraw } from '../../lib/dom.js';
import { lineState } from './state.js';
import { t } from './words.js';

/** @typedef {import('../../lib/types.js').Line} Line */

const rowHeight = 52; // as in lines.css
const spareRows = 4;

/** @param {(name: string) => void} choose */
export function lineList(choose) {
  /** @type {Line[]} */
  let lines = [];
  let chosen = -1;
  const rows = h('div');
  const element = h('div', { id: 'line-list', class: 'card', role: 'listbox', tabindex: 0, 'aria-label': t('title'), onscroll: draw, onkeydown }, rows);

  function draw() {
    rows.style.height = lines.length ? `${lines.length * rowHeight}px` : '';
    const first = Math.max(0, Math.floor(element.scrollTop / rowHeight) - spareRows);
    const shown = lines.slice(first, first + Math.ceil(innerHeight / rowHeight) + 2 * spareRows)
      .map((line) => ({ name: line.name, number: line.number, up: line.up, reason: line.reason, ...lineState(line) }));
    rows.style.paddingTop = `${first * rowHeight}px`;
    element.setAttribute('aria-activedescendant', chosen < 0 ? '' : `line-row-${chosen}`);
    redraw(rows, [shown, first, chosen, lines.length], () =>
      lines.length ? shown.map((line, i) => row(line, first + i)) : h('p', { class: 'empty' }, t('noMatch')));
  }

  /** @param {{name: string, number: string, up: boolean, reason?: string, word: string, tone: string}} line @param {number} index */
  function row(line, index) {
    return h('div', {
      id: `line-row-${index}`, class: 'line-row', role: 'option', 'data-line': line.name, onclick: () => choose(line.name),
      'aria-selected': String(index === chosen), 'aria-posinset': index + 1, 'aria-setsize': lines.length,
    },
    h('span', { class: `lamp ${line.up ? 'ok' : 'danger'}` }),
    h('div', null, h('strong', null, line.name), h('span', { class: 'muted' }, line.number, !line.up && ` · ${line.reason ?? ''}`)),
    h('span', { class: `badge ${line.tone}` }, t(line.word)));
  }

  /** @param {KeyboardEvent} event */
  function onkeydown(event) {
    const wanted = { ArrowDown: chosen + 1, ArrowUp: chosen - 1, PageDown: chosen + 10, PageUp: chosen - 10, Home: 0, End: lines.length }[event.key];
    if (wanted === undefined || !lines.length) return;
    event.preventDefault();
    const index = Math.min(Math.max(wanted, 0), lines.length - 1);
    element.scrollTop = Math.min(Math.max(element.scrollTop, (index + 1) * rowHeight - element.clientHeight), index * rowHeight);
    choose(lines[index].name);
  }

  return {
    element,
    /** @param {Line[]} matching @param {string | undefined} name the chosen line */
    show(matching, name) {
      lines = matching;
      chosen = lines.findIndex((line) => line.name === name);
      draw();
    },
  };
}
