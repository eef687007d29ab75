// The list from which a port is chosen.

import { live, onStatus } from '../lib/api.js';
import { fill, h } from '../lib/dom.js';
import { phone, plugged } from './telephone.js';
import { t } from './words.js';

const mostShown = 60;

export function analogPorts() {
  return [...live.lines.values()].flatMap((line) => line.ports.filter((port) => port.type === 'analog').map((port) => ({ line, port })));
}

/** @param {HTMLElement} root */
export function choosePort(root) {
  const search = h('input', { type: 'search', placeholder: t('search'), 'aria-label': t('search'), oninput: draw });
  const list = h('div', { class: 'ports' });
  const rest = h('p', { class: 'muted' });
  fill(root, h('div', { class: 'toolbar' }, h('h1', null, t('title')), search), h('div', { class: 'stack' }, h('p', { class: 'muted' }, t('choose')), list, rest));
  let shown = '';

  function draw() {
    const wanted = search.value.trim().toLowerCase();
    const found = analogPorts().filter(({ line, port }) => `${port.name} ${line.name} ${line.number}`.toLowerCase().includes(wanted));
    const cards = found.slice(0, mostShown).map(card);
    const text = cards.map((element) => element.textContent).join();
    if (text !== shown) fill(list, cards); // a link that is replaced under the pointer loses its click
    shown = text;
    rest.textContent = found.length > mostShown ? t('more', { count: found.length - mostShown }) : '';
    if (found.length === 0) rest.textContent = t('noPorts');
  }
  return onStatus(draw);
}

/** @param {ReturnType<typeof analogPorts>[number]} found */
function card({ line, port }) {
  let [state, tone] = port.attached ? ['taken', ''] : ['free', 'ok'];
  if (plugged() && phone.port === port.name) [state, tone] = ['ours', 'accent'];
  return h('a', { class: 'card', href: `#/phone/${encodeURIComponent(port.name)}`, 'data-key': port.name },
    h('div', { class: 'row' }, h('h2', { class: 'grow' }, port.name), h('span', { class: `badge ${tone}` }, t(state))),
    h('p', { class: 'muted' }, `${line.name} · ${line.number} · ${t(port.role)}`));
}
