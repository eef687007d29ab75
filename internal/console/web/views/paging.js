// The paging panel.

import { ApiError, coalesced, get, onEvent, request } from '../lib/api.js';
import { fill, h, redraw, toast } from '../lib/dom.js';
import { moment } from '../lib/format.js';
import { board, lampTones } from './paging/board.js';
import { composer } from './paging/composer.js';
import { t } from './paging/words.js';

/**
 * @typedef {{id: string, to: string[], from?: string, message?: string, started: string, ended: string | null,
 *   stations: {port: string, lamp: string}[]}} Page
 */

export const title = () => t('title');

const endedShown = 5;

/** @param {HTMLElement} root */
export function mount(root) {
  /** @type {import('./paging/board.js').Directory | undefined} */
  let directory;
  /** @type {ReturnType<typeof board> | undefined} */
  let keys;
  /** @type {Page[]} newest first */
  let pages = [];
  /** @type {Set<string>} */
  const chosen = new Set();
  const search = h('input', { type: 'search', placeholder: t('search'), 'aria-label': t('search'), oninput: build });
  const left = h('div', { id: 'stations', class: 'stack' });
  const recent = h('section', { id: 'pages', class: 'card stack' });
  const form = composer(chosen, () => {
    chosen.clear();
    update();
  });
  const body = h('div', { class: 'split', hidden: true }, left, h('div', { class: 'stack' }, form.element, recent));
  const off = h('p', { class: 'card empty', hidden: true }, t('off'));

  function build() {
    if (!directory) return;
    keys = board(directory, search.value, (name) => {
      if (!chosen.delete(name)) chosen.add(name);
      update();
    });
    fill(left, keys.sections);
    update();
  }

  function update() {
    if (!directory) return;
    keys?.light(chosen, lampsOf(pages));
    form.update(directory);
    const shown = [...pages.filter((page) => !page.ended), ...pages.filter((page) => page.ended).slice(0, endedShown)];
    redraw(recent, shown, () => [h('h2', null, t('pages')), !shown.length && h('p', { class: 'muted' }, t('noPages')), ...shown.map(pageRow)]);
  }

  const readDirectory = coalesced(async () => {
    try {
      const found = await get('/paging');
      [body.hidden, off.hidden] = [false, true];
      if (JSON.stringify(found) === JSON.stringify(directory)) return;
      directory = found;
      build();
    } catch (error) {
      if (error instanceof ApiError && error.status === 409) [body.hidden, off.hidden] = [true, false];
      else toast(error);
    }
  });
  const readPages = coalesced(() => get('/pages').then((answer) => {
    pages = answer.pages ?? [];
    update();
  }, toast));

  fill(root, h('div', { class: 'toolbar' }, h('h1', null, t('title')), search), body, off);
  readDirectory();
  readPages();
  return onEvent(({ kind }) => {
    if (kind === 'connected' || kind.startsWith('page.set_')) readDirectory();
    if (kind === 'connected' || kind.startsWith('page.')) readPages();
  });
}

/**
 * Lights the lamps of the newest page and of every running one. A later page finds a
 * listener busy, so the oldest that has the station on the line wins.
 * @param {Page[]} pages
 */
function lampsOf(pages) {
  /** @type {Map<string, string>} */
  const lamps = new Map();
  for (const { port, lamp } of pages.filter((page, i) => i === 0 || !page.ended).flatMap((page) => page.stations)) {
    if (!lamps.has(port) || lamp === 'called' || lamp === 'listening') lamps.set(port, lamp);
  }
  return lamps;
}

/** @param {Page} page */
function pageRow(page) {
  const end = () => request('DELETE', `/pages/${encodeURIComponent(page.id)}`).catch(toast);
  const tally = [...lampTones].map(([state, tone]) => {
    const n = page.stations.filter(({ lamp }) => lamp === state).length;
    return n > 0 && h('span', { class: `badge ${tone.split(' ')[0]}` }, `${t(state)} ${n}`);
  });
  return h('div', { class: 'page' },
    h('div', { class: 'row' }, h('strong', { class: 'grow' }, page.to.join(', ')),
      !page.ended && h('button', { class: 'caution', 'data-key': page.id, onclick: end }, t('end'))),
    h('p', { class: 'muted' }, moment(page.started), ' · ', [page.message, page.from].filter(Boolean).join(' · ')),
    h('div', { class: 'row' }, tally));
}
