// The form that starts a page, or saves the chosen stations as a set.

import { request } from '../../lib/api.js';
import { confirmed } from '../../lib/confirm.js';
import { h, redraw, toast } from '../../lib/dom.js';
import { expand } from './board.js';
import { t } from './words.js';

/** @param {Set<string>} chosen @param {() => void} clear */
export function composer(chosen, clear) {
  /** @type {import('./board.js').StationSet[]} */
  let sets = [];
  const summary = h('p', { class: 'muted', role: 'status' });
  const ports = h('datalist', { id: 'page-ports' });
  const from = h('input', { id: 'page-from', list: 'page-ports', autocomplete: 'off', value: localStorage.getItem('page-from'), oninput: enable });
  const message = h('input', { id: 'page-message', value: localStorage.getItem('page-message'), oninput: enable });
  const talkBack = h('input', { type: 'checkbox' });
  const start = h('button', { id: 'page-start', class: 'primary grow', onclick: () => page().catch(toast) }, t('start'));
  const name = h('input', { id: 'set-name', placeholder: t('setName'), 'aria-label': t('setName'), oninput: enable });
  const save = h('button', { id: 'set-save', onclick: () => saveSet().catch(toast) }, t('save'));
  const remove = h('button', { id: 'set-delete', class: 'caution', onclick: () => deleteSet().catch(toast) }, t('deleteSet'));
  const savedChoice = () => (chosen.size === 1 ? sets.find((set) => set.saved && chosen.has(set.name)) : undefined);

  function enable() {
    start.disabled = !chosen.size || !(from.value.trim() || message.value.trim());
    talkBack.disabled = !from.value.trim();
    save.disabled = !chosen.size || !name.value.trim();
    remove.hidden = !savedChoice();
  }

  async function page() {
    start.disabled = true;
    await request('POST', '/pages', {
      to: [...chosen], from: from.value.trim(), message: message.value.trim(), talk_back: talkBack.checked && !talkBack.disabled,
    }).finally(enable);
    for (const field of [from, message]) localStorage.setItem(field.id, field.value);
    clear();
  }

  async function saveSet() {
    const wanted = name.value.trim();
    if (sets.some((set) => set.name === wanted) && !await confirmed(t('replaceQuestion', { name: wanted }), t('replace'))) return;
    // A set holds groups and stations, but no other set.
    const members = [...chosen].flatMap((choice) => sets.find((set) => set.name === choice)?.members ?? choice);
    await request('PUT', `/paging/sets/${encodeURIComponent(wanted)}`, { members: [...new Set(members)] });
    name.value = '';
    clear();
  }

  async function deleteSet() {
    const set = savedChoice();
    if (!set || !await confirmed(t('deleteQuestion', { name: set.name }), t('deleteSet'))) return;
    await request('DELETE', `/paging/sets/${encodeURIComponent(set.name)}`);
    clear();
  }

  return {
    element: h('section', { class: 'card stack composer' }, h('h2', null, t('compose')), summary,
      h('label', null, h('h3', null, t('from')), from, ports), h('label', null, h('h3', null, t('message')), message),
      h('label', { class: 'row' }, talkBack, t('talkBack')),
      h('div', { class: 'row' }, start, h('button', { onclick: clear }, t('clear'))),
      h('div', { class: 'row save' }, name, save), remove),
    /** @param {import('./board.js').Directory} directory */
    update(directory) {
      sets = directory.sets ?? [];
      const members = expand(directory);
      const n = new Set([...chosen].flatMap((choice) => members.get(choice) ?? [])).size;
      redraw(summary, [n, ...chosen], () => (chosen.size ? `${t('chosen', { n })} (${[...chosen].join(', ')})` : t('chooseFirst')));
      redraw(ports, directory.stations, () => directory.stations.map(({ port }) => h('option', { value: port })));
      enable();
    },
  };
}
