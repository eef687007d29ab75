// A line's report button, and how far its reports have come.

import { get, live, request } from '../../lib/api.js';
import { confirmed } from '../../lib/confirm.js';
import { h, toast } from '../../lib/dom.js';
import { moment } from '../../lib/format.js';
import { isReporting } from './state.js';
import { t } from './words.js';

/** @typedef {import('../../lib/types.js').Line} Line */
/** @typedef {{name: string, numbers: string[]}} Target */

/** @param {string} line */
const route = (line) => `/lines/${encodeURIComponent(line)}/report`;

/** @param {string} line @returns {Promise<Target[]>} */
export async function targetsOf(line) {
  return (await get(route(line))).destinations;
}

/** @param {Target[]} targets */
function headline(targets) {
  return targets.flatMap((target) => target.numbers)[0] ?? targets[0]?.name ?? '';
}

/** @param {Line} line */
async function press(line) {
  const targets = await targetsOf(line.name); // afresh: a reload may have changed them
  if (!targets.length) throw new Error(t('buttonOff'));
  const to = headline(targets);
  const all = targets.map((target) => target.numbers.join(' / ') || target.name).join(', ');
  const agreed = await confirmed(t('reportQuestion', { to }), t('reportNow', { to }),
    h('p', null, t('reportWarning', { line: line.name, number: line.number })),
    h('p', { class: 'muted' }, t('destinations', { all })));
  if (agreed) await request('POST', route(line.name));
}

/** @param {Line} line @param {Target[] | undefined} targets undefined until they are known */
export function reportPanel(line, targets) {
  const { report } = line;
  const reporting = live.reporting.get(line.name);
  const active = isReporting(line);
  return [
    h('h3', null, t('report')),
    h('p', { id: 'report-stage', class: `figure ${active || report?.stage === 'failed' ? 'error' : ''}` },
      t(report && (report.active || !active) ? report.stage : active ? 'reporting' : 'noReport')),
    report && h('p', { class: 'row muted' }, report.rehearsal && h('span', { class: 'badge accent' }, t('rehearsal')),
      t('attempt', { number: report.number, attempt: report.attempt }), moment(report.since)),
    ...(reporting?.episodes ?? []).map(episode),
    reporting?.automatic === false && h('p', null, h('span', { class: 'badge warn' }, t('manual'))),
    targets?.length === 0 && h('p', { class: 'muted' }, t('buttonOff')),
    h('div', { class: 'row actions' },
      targets?.length !== 0 && h('button', { id: 'report', class: 'danger', 'data-key': 'report', onclick: () => press(line).catch(toast) },
        targets ? t('reportTo', { to: headline(targets) }) : `${t('report')}…`),
      active && h('button', { id: 'cancel-report', class: 'caution', 'data-key': 'cancel', onclick: () => request('DELETE', route(line.name)).catch(toast) }, t('cancel'))),
  ];
}

/** @param {import('../../lib/types.js').Episode} shown */
function episode({ trigger, detail, destinations }) {
  return h('div', null, destinations.map(({ name, state, error }) => {
    const tone = { delivered: 'ok', failed: 'danger', expired: 'danger', trying: 'warn', waiting: 'warn' }[state] ?? '';
    return h('p', { class: 'row' }, `${t(trigger)}${detail ? ` (${detail})` : ''} → ${name === 'to' ? t('byCall') : name}`,
      h('span', { class: `badge ${tone}` }, t(state)), error && h('span', { class: 'muted' }, error));
  }));
}
