// The line scope: one call's line signals beside its SIP messages.

import { ApiError, base, get } from '../lib/api.js';
import { fill, h } from '../lib/dom.js';
import { language } from '../lib/i18n.js';
import { momentsOf, seconds } from './scope/model.js';
import { Plot } from './scope/plot.js';
import { EventList, frameTables } from './scope/tables.js';
import { t } from './scope/words.js';

const pollEvery = 400; // ms: edges make no events

export const title = () => t('title');

/** @param {import('./scope/model.js').Timeline} timeline */
function summary({ call, incomplete }) {
  const wait = call.answered && t('answeredAfter', { s: seconds(Date.parse(call.answered) - Date.parse(call.started)) });
  const facts = [call.line, new Date(call.started).toLocaleString(language()), wait, call.outcome];
  return [
    h('strong', null, t(call.incoming ? 'from' : 'to', { number: call.number || t('unknown') })),
    h('span', { class: call.ended ? 'badge' : 'badge ok' }, t(call.ended ? 'ended' : 'live')),
    h('span', { class: 'muted' }, facts.filter(Boolean).join(' · ')),
    incomplete && h('span', { class: 'error' }, t('incomplete')),
  ];
}

/**
 * Leaves unchanged text alone, so that it can be selected in a live call.
 * @param {HTMLElement} element
 * @param {import('../lib/dom.js').Child[]} children
 */
function refill(element, children) {
  const fresh = h('div', null, children);
  if (fresh.textContent !== element.textContent) fill(element, [...fresh.childNodes]);
}

/** @param {HTMLElement} root @param {string[]} params */
export function mount(root, [id = '']) {
  const path = `/calls/${encodeURIComponent(id)}/scope`;
  const plot = new Plot((moment) => events.mark(moment));
  /** @type {EventList} */
  const events = new EventList((moment) => plot.pick(moment));
  const about = h('div', { id: 'scope-call', class: 'row' });
  const frames = h('div', { id: 'scope-frames', class: 'stack' });
  const save = h('a', { class: 'button', href: base + path, download: `scope-${id}.json`, hidden: true }, t('save'));
  const notice = h('p', { class: 'empty', hidden: true });
  const body = h('div', { class: 'stack', hidden: true }, about, plot.element,
    h('div', { class: 'tables' },
      h('section', { class: 'card stack' }, h('h2', null, t('events')), events.element),
      h('section', { class: 'card stack' }, h('h2', null, t('frames')), frames)));
  fill(root, h('div', { class: 'toolbar' }, h('h1', null, t('title')), h('a', { class: 'button', href: '#/calls' }, t('calls')), save), notice, body);

  let mounted = true;
  let timer = 0;

  /** @param {import('./scope/model.js').Timeline} timeline */
  function show(timeline) {
    const moments = momentsOf(timeline);
    notice.hidden = true;
    body.hidden = save.hidden = false;
    refill(about, summary(timeline));
    refill(frames, frameTables(timeline));
    events.show(moments);
    plot.show(timeline, moments);
    if (timeline.recording) timer = setTimeout(read, pollEvery);
  }

  /** @param {Error} error */
  function fail(error) {
    const final = !id || (error instanceof ApiError && error.status < 500);
    notice.textContent = final ? t('missing') : error.message;
    notice.hidden = !body.hidden; // what has been drawn is still true
    if (!final) timer = setTimeout(read, 5 * pollEvery);
  }

  function read() {
    get(path).then((timeline) => mounted && show(timeline), (error) => mounted && fail(error));
  }

  read();
  return () => {
    mounted = false;
    clearTimeout(timer);
    plot.close();
  };
}
