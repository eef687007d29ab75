// One line: its report, its callback window, its ports and its calls.

import { live, request } from '../../lib/api.js';
import { confirmed } from '../../lib/confirm.js';
import { h, redraw, toast } from '../../lib/dom.js';
import { clock, farEnd, kindBadge } from '../../lib/format.js';
import { reportPanel, targetsOf } from './report.js';
import { lineState, portState } from './state.js';
import { t } from './words.js';

/** @typedef {import('../../lib/types.js').Line} Line */

/** @param {string} name */
export function lineDetail(name) {
  /** @type {import('./report.js').Target[] | undefined} */
  let targets;
  const [head, report, callback, ports, calls] = ['head', 'report', 'window', 'ports', 'calls']
    .map((part) => h('section', { id: `line-${part}`, class: 'card' }));

  function update() {
    const line = live.lines.get(name);
    if (!line) return;
    redraw(head, [lineState(line), line.number, line.reason, line.node], () => heading(line));
    redraw(report, [line.report, line.number, live.reporting.get(name), targets], () => reportPanel(line, targets));
    redraw(callback, line.window_until, () => windowPanel(line));
    redraw(ports, [line.ports, line.calls], () => [h('h3', null, t('ports')), ...line.ports.map((port) => portRow(port, line))]);
    redraw(calls, line.calls, () => callsPanel(line));
  }

  // If this fails the button stays, without its number: pressing it asks again.
  const readTargets = () => targetsOf(name).then((found) => {
    targets = found;
    update();
  }, () => {});
  readTargets();
  return { name, update, readTargets, element: h('div', { id: 'line', 'data-line': name }, head, report, callback, ports, calls) };
}

/** @param {Line} line */
function heading(line) {
  const { word, tone } = lineState(line);
  return [
    h('div', { class: 'row' }, h('h2', null, line.name), h('span', { class: 'muted grow' }, `${line.number} · ${line.region.toUpperCase()}`, line.node && ` · ${t('onNode', { node: line.node })}`),
      h('span', { id: 'line-state', class: `badge ${tone}` }, t(word))),
    !line.up && h('p', { id: 'line-reason', class: 'error' }, h('strong', null, t('cannotCall')), ' ', line.reason),
  ];
}

/** @param {Line} line */
function windowPanel({ name, window_until: until }) {
  async function close() {
    if (await confirmed(t('closeQuestion', { line: name }), t('close'), t('closeWarning'))) {
      await request('DELETE', `/lines/${encodeURIComponent(name)}/window`).catch(toast);
    }
  }
  return [
    h('h3', null, t('window')),
    h('p', { id: 'window-left', class: until ? 'figure open' : 'figure' }, until ? clock('until', until) : t('windowClosed')),
    h('p', { class: 'muted' }, t(until ? 'windowOpen' : 'windowOpens')),
    until && h('div', { class: 'actions' }, h('button', { id: 'close-window', 'data-key': 'close', onclick: close }, t('closeWindow'))),
  ];
}

/** @param {import('../../lib/types.js').Port} port @param {Line} line */
function portRow(port, line) {
  const { word, tone } = portState(port);
  const call = line.calls.find(({ id }) => id === port.call);
  const traits = [port.type, port.role === 'dedicated' && port.role, port.caller_id && 'callerID'].flatMap((key) => (key ? t(key) : []));
  return h('div', { class: 'entry', 'data-port': port.name },
    h('span', { class: `lamp ${tone}` }),
    h('div', null, h('strong', null, port.name), h('small', { class: 'muted' }, traits.join(' · '))),
    h('div', null, t(word), h('small', { class: 'muted' }, call ? farEnd(call) : port.tone && t(`tone ${port.tone}`))),
    port.type === 'analog' && h('a', { href: `#/phone/${encodeURIComponent(port.name)}`, 'data-key': port.name }, t('telephone')));
}

/** @param {Line} line */
function callsPanel(line) {
  return [
    h('div', { class: 'row' }, h('h3', { class: 'grow' }, t('calls')),
      h('a', { href: `#/calls/${encodeURIComponent(line.name)}`, 'data-key': 'history' }, t('history'))),
    line.calls.length === 0 && h('p', { class: 'muted' }, t('noCalls')),
    ...line.calls.map((call) => h('div', { class: 'entry' },
      h('span', { class: `lamp ${call.answered ? 'accent' : 'warn blink'}` }),
      h('div', { class: 'row' }, h('strong', null, farEnd(call)), kindBadge(call.kind)),
      h('div', null, call.answered ? clock('since', call.answered) : t('unanswered')),
      call.record_id && h('a', { href: `#/scope/${encodeURIComponent(call.record_id)}`, 'data-key': call.record_id }, t('scope')))),
  ];
}
