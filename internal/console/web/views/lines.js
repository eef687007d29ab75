// The live state: a searchable list of lines beside the chosen one.

import { live, onStatus } from '../lib/api.js';
import { fill, h } from '../lib/dom.js';
import { matcher, runClocks } from '../lib/format.js';
import { lineDetail } from './lines/detail.js';
import { lineList } from './lines/list.js';
import { nodeStrip } from './lines/nodes.js';
import { filters } from './lines/state.js';
import { t } from './lines/words.js';

export const title = () => t('title');

const rereadTargetsEvery = 15_000; // a reload of the configuration raises no event

/** @param {HTMLElement} root @param {string[]} params the line to show */
export function mount(root, [wanted]) {
  const known = [...live.lines.values()];
  let chosen = wanted || (known.find(filters.emergency) ?? known[0])?.name;
  let filter = 'all';
  /** @type {ReturnType<typeof lineDetail> | undefined} */
  let detail;

  const pane = h('div');
  const list = lineList(choose);
  const nodes = nodeStrip();
  const search = h('input', { id: 'line-search', type: 'search', placeholder: t('search'), 'aria-label': t('search'), oninput: () => narrow(filter) });
  const tabs = Object.keys(filters).map((name) => {
    const count = h('span');
    return { name, count, button: h('button', { id: `filter-${name}`, onclick: () => narrow(name) }, t(name), ' ', count) };
  });

  function matching() {
    const matches = matcher(search.value);
    return [...live.lines.values()].filter((line) => filters[filter](line) && matches([line.name, line.number, line.node ?? '', ...line.ports.map((port) => port.name)]));
  }

  /**
   * Only the user changes the chosen line: the report button must not move to another by itself.
   * @param {string} name
   */
  function choose(name) {
    chosen = name;
    history.replaceState(null, '', `#/lines/${encodeURIComponent(name)}`);
    update();
  }

  /** @param {string} name a filter's */
  function narrow(name) {
    filter = name;
    list.element.scrollTop = 0;
    const lines = matching();
    if (lines.length && !lines.some((line) => line.name === chosen)) chosen = lines[0].name;
    update();
  }

  function update() {
    const lines = [...live.lines.values()];
    root.classList.toggle('single', lines.length === 1 && live.lines.has(chosen));
    for (const { name, count, button } of tabs) {
      const n = lines.filter(filters[name]).length;
      count.textContent = String(n);
      count.className = n && (name === 'emergency' || name === 'down') ? 'badge danger' : 'badge';
      button.setAttribute('aria-pressed', String(name === filter));
    }
    nodes.update();
    list.show(matching(), chosen);
    if (!live.lines.has(chosen)) {
      detail = undefined;
      fill(pane, h('p', { class: 'card empty' }, t('noLine')));
    } else if (detail?.name !== chosen) {
      detail = lineDetail(chosen);
      fill(pane, detail.element);
    }
    detail?.update();
  }

  fill(root,
    h('div', { class: 'toolbar' }, h('h1', null, t('title')), h('div', { class: 'row filters' }, tabs.map((tab) => tab.button), search)),
    nodes.element,
    h('div', { class: 'split' }, list.element, pane));
  const timer = setInterval(() => detail?.readTargets(), rereadTargetsEvery);
  const stops = [onStatus(update), runClocks(root), () => clearInterval(timer)];
  return () => stops.forEach((stop) => stop());
}
