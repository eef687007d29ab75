// A call's timeline as the API gives it, and the events and ranges that are read from it.

import { t } from './words.js';

/**
 * @typedef {{bytes: string, label: string, value: string}} Field
 * @typedef {{standard: string, fields: Field[]}} Frame
 * @typedef {{from_ms: number, to_ms: number, label?: string, frame?: Frame}} Span
 * @typedef {'reversed' | 'ring' | 'off_hook' | 'modem' | 'speech'} Lane
 * @typedef {{name: string, type: string} & Record<Lane, Span[]>} Track
 * @typedef {{at_ms: number, sent: boolean, port?: string, peer: string, transport: string, text: string}} Message
 * @typedef {{id: string, line: string, kind: string, incoming: boolean, number: string, absent?: string,
 *   started: string, answered: string | null, ended: string | null, outcome?: string}} Call
 * @typedef {{call: Call, from_ms: number, to_ms: number, recording: boolean, incomplete: boolean, ports: Track[], sip: Message[]}} Timeline
 * @typedef {{key: string, at: number, where: string, what: string, tone: string, note: string, text?: string}} Moment
 * @typedef {{from: number, to: number}} Range
 */

/** @param {Track} track @returns {Lane[]} */
export function lanesOf(track) {
  if (track.type === 'sip') return ['off_hook', 'speech'];
  return track.type === 'built-in' ? ['reversed', 'ring', 'off_hook', 'modem'] : ['reversed', 'ring', 'off_hook', 'modem', 'speech'];
}

/** @param {Track} track */
export function nameOf(track) {
  return track.name || t('built-in');
}

/** @param {Lane} lane @param {Span} span */
export function toneOf(lane, span) {
  return span.label === 'CAR' ? 'car' : lane;
}

/**
 * A request's method, or a response's status.
 * @param {Message} message
 */
export function shortName(message) {
  const [first, second = ''] = message.text.split(/\s+/, 2);
  return (first.startsWith('SIP/') ? second : first).slice(0, 12);
}

/** @param {Message} message */
function fullName({ text }) {
  const opening = text.split(/\r?\n/, 1)[0];
  if (!opening.startsWith('SIP/')) return opening.split(' ', 1)[0];
  return `${opening.slice(8, 60)} (${/^cseq\s*:\s*\d+\s+(\w+)/im.exec(text)?.[1] ?? '?'})`;
}

/** @param {number} ms */
export function seconds(ms) {
  return (Math.round(ms) / 1000).toFixed(3).replace('-', '−');
}

/**
 * Every SIP message and every change of a signal, in order.
 * @param {Timeline} timeline
 * @returns {Moment[]}
 */
export function momentsOf(timeline) {
  /** @type {Moment[]} */
  const moments = timeline.sip.map((message) => ({
    key: `sip ${message.at_ms} ${message.sent}`, at: message.at_ms, where: message.port ?? t('network'), tone: 'sip',
    what: `${message.sent ? '↑' : '↓'} ${fullName(message)}`, note: t(message.sent ? 'sent' : 'received'),
    text: `${t(message.sent ? 'sent' : 'received')} · ${message.transport} ${message.peer}\n\n${message.text.trimEnd()}`,
  }));
  for (const track of timeline.ports) {
    for (const lane of lanesOf(track)) {
      for (const span of track[lane]) moments.push(...edgesOf(timeline, track, lane, span));
    }
  }
  return moments.sort((a, b) => a.at - b.at);
}

/** @param {Timeline} timeline @param {Track} track @param {Lane} lane @param {Span} span @returns {Moment[]} */
function edgesOf(timeline, track, lane, span) {
  const began = span.from_ms > timeline.from_ms;
  const ended = span.to_ms < timeline.to_ms;
  /** @type {(at: number, what: string, note: string) => Moment} */
  const edge = (at, what, note) => ({ key: `${track.name} ${what} ${at}`, at, where: nameOf(track), what, tone: toneOf(lane, span), note });
  const edges = [];
  if (began) edges.push(edge(span.from_ms, t(span.label ?? `${lane} on`), ended ? t('lasted', { s: seconds(span.to_ms - span.from_ms) }) : ''));
  if (ended && lane !== 'ring' && lane !== 'modem') edges.push(edge(span.to_ms, t(`${lane} off`), ''));
  return edges;
}

/**
 * The whole call, or only as far as its answer, with a little room either side.
 * @param {Timeline} timeline @param {Moment[]} moments @param {'all' | 'setup'} part @returns {Range}
 */
export function rangeOf(timeline, moments, part) {
  const { started, answered, ended } = timeline.call;
  const from = Math.min(0, moments[0]?.at ?? 0);
  let to = ended ? Math.max(Date.parse(ended) - Date.parse(started), moments.at(-1)?.at ?? 0) : timeline.to_ms;
  if (part === 'setup' && answered) to = Math.min(to, Date.parse(answered) - Date.parse(started) + 500);
  const room = Math.max(to - from, 1000) * 0.04;
  return { from: from - room, to: Math.max(to, from + 1000) + room };
}
