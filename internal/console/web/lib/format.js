// Times, and the words for calls that several views use.

import { now } from './api.js';
import { h } from './dom.js';
import { language, translator } from './i18n.js';

const t = translator({
  ordinary: ['Ordinary', '一般'],
  emergency: ['Emergency', '緊急'],
  report: ['Report', '通報'],
  callback: ['Callback', '呼び返し'],
  'marked-callback': ['Marked callback', '呼び返し（識別済み）'],
  marked: ['From the centre', '指令センター'],
  extension: ['Extension', '内線'],
  service: ['Service', 'サービス'],
  summons: ['Announcement', '放送'],
  adapter: ['with the adapter', 'アダプターと通話'],
  private: ['Withheld', '非通知'],
  unavailable: ['Unavailable', '表示圏外'],
  payphone: ['Payphone', '公衆電話'],
  conflict: ['Service conflict', 'サービス競合'],
  from: ['from {who}', '{who} から'],
  to: ['to {who}', '{who} へ'],
});

/** @param {{kind: string}} call */
export function isEmergency({ kind }) {
  return ['emergency', 'report', 'callback', 'marked-callback', 'marked'].includes(kind);
}

/** @param {string} kind */
export function kindBadge(kind) {
  const tone = isEmergency({ kind }) ? 'danger' : '';
  return h('span', { class: `badge ${tone}` }, t(kind));
}

/**
 * The far end's number, or why there is none.
 * @param {{number?: string, absent?: string}} party
 */
export function who(party) {
  return party.number || t(party.absent || 'unavailable');
}

/** @param {{kind: string, incoming: boolean, number?: string, absent?: string}} call */
export function farEnd(call) {
  if (!call.number && (call.kind === 'summons' || call.kind === 'service')) return t('adapter');
  return t(call.incoming || call.kind === 'summons' ? 'from' : 'to', { who: who(call) });
}

/**
 * Such as 4:05 or 1:04:05.
 * @param {number} seconds
 */
export function duration(seconds) {
  const whole = Math.max(0, Math.round(seconds));
  const [hours, minutes] = [Math.floor(whole / 3600), Math.floor(whole / 60) % 60];
  const pad = (/** @type {number} */ n) => String(n).padStart(2, '0');
  return `${hours ? `${hours}:${pad(minutes)}` : minutes}:${pad(whole % 60)}`;
}

/**
 * A date and time in the browser's zone.
 * @param {string} time
 */
export function moment(time) {
  return h('time', { datetime: time, title: time }, new Date(time).toLocaleString(language(), {
    month: 'short', day: 'numeric', hour: '2-digit', minute: '2-digit', second: '2-digit', hourCycle: 'h23',
  }));
}

/**
 * A running count, which `runClocks` keeps current.
 * @param {'until' | 'since'} direction
 * @param {string} time
 */
export function clock(direction, time) {
  const element = h('span', { role: 'timer', 'data-clock': direction, 'data-time': time });
  tick(element);
  return element;
}

/** @param {HTMLElement} element */
function tick(element) {
  const ahead = (Date.parse(element.dataset.time ?? '') - now()) / 1000;
  const text = duration(element.dataset.clock === 'until' ? ahead : -ahead);
  if (element.textContent !== text) element.textContent = text;
}

/** @param {HTMLElement} root @returns {() => void} stops them */
export function runClocks(root) {
  const timer = setInterval(() => root.querySelectorAll('span[data-clock]').forEach((element) => tick(/** @type {HTMLElement} */ (element))), 250);
  return () => clearInterval(timer);
}

/**
 * Makes a test for whether some fields hold every word of a query, whatever their case or
 * width. Hyphens in a number are ignored, so that 03-5555 finds 0355550100.
 * @param {string} query
 * @returns {(fields: (string | undefined)[]) => boolean}
 */
export function matcher(query) {
  const fold = (/** @type {string} */ text) => text.normalize('NFKC').toLowerCase().replace(/(\d)-(?=\d|\s|$)/g, '$1');
  const words = fold(query).split(/\s+/).filter(Boolean);
  return (fields) => {
    const text = words.length ? fold(fields.join('\n')) : '';
    return words.every((word) => text.includes(word));
  };
}
