// Call history.

import { base, coalesced, get, onEvent } from '../lib/api.js';
import { fill, h, redraw, toast } from '../lib/dom.js';
import { duration, farEnd, isEmergency, kindBadge, matcher, moment } from '../lib/format.js';
import { translator } from '../lib/i18n.js';

/**
 * @typedef {{id: string, line: string, kind: string, incoming: boolean, number: string, absent?: string, ports: string[] | null,
 *   started: string, answered: string | null, ended: string, outcome: string, sip_call_id: string, answer_ms: number | null,
 *   codec?: string, packets_received: number, packets_lost: number, jitter_ms: number}} CallRecord
 */

const t = translator({
  title: ['Calls', '通話履歴'],
  titleOf: ['Calls on {line}', '{line} の通話履歴'],
  search: ['Search the calls listed', '一覧から検索'],
  emergencies: ['Emergencies only', '緊急のみ'],
  started: ['Started', '開始'],
  line: ['Line', '回線'],
  kind: ['Kind', '種別'],
  farEnd: ['Far end', '相手'],
  answer: ['Answered in', '応答まで'],
  length: ['Length', '通話時間'],
  audio: ['Loss · jitter', '損失・ジッター'],
  outcome: ['Outcome', '結果'],
  scope: ['Scope', 'スコープ'],
  none: ['No call has ended yet.', '終了した通話はまだありません。'],
  noMatch: ['None of the latest {n} calls matches.', '直近 {n} 件に該当する通話はありません。'],
  older: ['Show older calls', 'さらに表示'],
  rest: ['Older calls are in the CSV.', 'これより古い通話は CSV にあります。'],
  cleared: ['cleared', '切断'],
  'cleared by the far end': ['cleared by the far end', '相手が切断'],
});

export const title = () => t('title');

const firstListed = 100;
const mostListed = 800;
const mostKept = 20_000;
const refreshPause = 1000; // a busy adapter ends many calls a second
const columns = ['started', 'line', 'kind', 'farEnd', 'answer', 'length', 'audio', 'outcome'];

/** @param {HTMLElement} root @param {string[]} params the line, if only one is wanted */
export function mount(root, [line]) {
  /** @type {CallRecord[]} */
  let records = [];
  let limit = firstListed;
  const route = (/** @type {number} */ n) => `/calls?${new URLSearchParams({ limit: String(n), ...(line && { line }) })}`;
  const search = h('input', { id: 'call-search', type: 'search', placeholder: t('search'), 'aria-label': t('search'), oninput: draw });
  const urgent = h('input', { type: 'checkbox', onchange: draw });
  const list = h('div', { id: 'calls', class: 'card' });
  const foot = h('p', { class: 'foot muted' });

  function draw() {
    const matches = matcher(search.value);
    const shown = records.filter((r) => (!urgent.checked || isEmergency(r)) && matches([r.line, r.number, r.outcome, r.sip_call_id, ...r.ports ?? []]));
    redraw(list, [shown.map((r) => r.id), records.length], () =>
      shown.length ? table(shown) : h('p', { class: 'empty' }, t(records.length ? 'noMatch' : 'none', { n: records.length })));
    redraw(foot, records.length, () => records.length >= limit && (limit < mostListed ? h('button', { 'data-key': 'older', onclick: older }, t('older')) : t('rest')));
  }

  function older() {
    limit *= 2;
    refresh();
  }

  const refresh = coalesced(async () => {
    if (!root.isConnected) return;
    await get(route(limit)).then((answer) => {
      records = answer.calls;
      draw();
    }, toast);
    await new Promise((wake) => setTimeout(wake, refreshPause));
  });

  fill(root, h('div', { class: 'toolbar' }, h('h1', null, line ? t('titleOf', { line }) : t('title')),
    h('label', { class: 'row' }, urgent, t('emergencies')), search,
    h('a', { class: 'button', href: `${base}${route(mostKept)}&format=csv`, download: 'calls.csv' }, 'CSV')), list, foot);
  refresh();
  return onEvent((event) => {
    if (event.kind === 'connected' || event.kind === 'call.ended' && (!line || event.line === line)) refresh();
  });
}

/** @param {CallRecord[]} records */
function table(records) {
  return h('table', null,
    h('thead', null, h('tr', null, columns.map((name) => h('th', { scope: 'col' }, t(name))), h('td'))),
    h('tbody', null, records.map(row)));
}

/** @param {CallRecord} record */
function row(record) {
  const { answer_ms: answer, packets_lost: lost, packets_received: received } = record;
  const cells = [
    moment(record.started),
    h('span', null, record.line, h('span', { class: 'muted' }, record.ports?.length ? ` · ${record.ports.join(', ')}` : '')),
    kindBadge(record.kind),
    farEnd(record),
    answer !== null && (answer < 1000 ? `${answer} ms` : `${(answer / 1000).toFixed(1)} s`),
    record.answered && duration((Date.parse(record.ended) - Date.parse(record.answered)) / 1000),
    received > 0 && `${(100 * lost / (lost + received)).toFixed(1)}% · ${record.jitter_ms.toFixed(1)} ms`,
    t(record.outcome),
  ];
  return h('tr', null, cells.map((cell, i) => h('td', { class: columns[i] }, cell)),
    h('td', { class: 'link' }, h('a', { href: `#/scope/${encodeURIComponent(record.id)}`, 'data-key': record.id }, t('scope'))));
}
