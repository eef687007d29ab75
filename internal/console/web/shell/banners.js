// What must be seen from every view: an earthquake warning, and the adapter's alarms.

import { coalesced, get, now, onEvent } from '../lib/api.js';
import { fill, h, redraw } from '../lib/dom.js';
import { moment } from '../lib/format.js';
import { translator } from '../lib/i18n.js';

/**
 * @typedef {{event_id: string, drill: boolean, cancelled: boolean, received: string, announced: string | null, arrival?: string,
 *   hypocentre: {name?: string, magnitude: number | null, assumed?: boolean}, latest: {or_more?: boolean}}} Quake
 */

const t = translator({
  warning: ['Earthquake warning', '緊急地震速報'],
  drill: ['DRILL: ', '【訓練】'],
  cancelled: ['The earthquake warning is cancelled', '緊急地震速報は取り消されました'],
  intensity: ['Intensity {intensity} expected', '予想震度 {intensity}'],
  orMore: ['Intensity {intensity} or more expected', '予想震度 {intensity} 以上'],
  '5-': ['5 lower', '5弱'],
  '5+': ['5 upper', '5強'],
  '6-': ['6 lower', '6弱'],
  '6+': ['6 upper', '6強'],
  seconds: ['{n} s', '{n} 秒'],
  until: ['until shaking', '揺れるまで'],
  now: ['Now', 'まもなく'],
  shaking: ['expect shaking', '揺れに警戒'],
  dismiss: ['Dismiss', '閉じる'],
  earlier: [' (and {n} before it)', '（ほか {n} 件）'],
});

const quakeShownFor = 120_000; // ms after the shaking or the last report, whichever is later

/**
 * Follows earthquakes.
 * @param {HTMLElement} parent
 */
export function quakeBanner(parent) {
  /** @type {Quake[]} */
  let quakes = [];
  let timer = 0;
  /** @type {Set<string>} */
  const dismissed = new Set();
  const element = h('div', { id: 'quake', hidden: true });
  // The count is outside the alert, or a screen reader would repeat the warning every second.
  const [count, text] = [h('div', { id: 'quake-count', class: 'figure', role: 'timer' }), h('div', { class: 'grow', role: 'alert' })];
  const close = h('button');
  fill(element, count, text, close);
  parent.append(element);

  function draw() {
    clearTimeout(timer);
    const current = quakes.filter((q) => q.announced && isRecent(q) && !dismissed.has(stateOf(q)));
    const quake = current.find((q) => !q.drill && !q.cancelled) ?? current[0];
    element.hidden = !quake;
    if (!quake) return;
    element.className = quake.drill || quake.cancelled ? 'banner' : 'banner alarm';
    count.hidden = quake.cancelled;
    const n = Math.ceil((Date.parse(quake.arrival ?? '') - now()) / 1000);
    fill(count, n > 0 ? t('seconds', { n }) : t('now'), h('small', null, t(n > 0 ? 'until' : 'shaking')));
    redraw(text, [quake, t('warning')], () => describe(quake));
    redraw(close, t('dismiss'), () => t('dismiss'));
    close.onclick = () => {
      dismissed.add(stateOf(quake));
      draw();
    };
    timer = setTimeout(draw, 200);
  }

  // After a failure the link is restored, and `connected` asks again.
  const refresh = coalesced(() => get('/quake').then((answer) => {
    quakes = answer.quakes;
    draw();
  }, () => {}));
  onEvent(({ kind }) => (kind === 'connected' || kind.startsWith('quake.')) && refresh());
}

/**
 * A dismissed warning returns if it rises or is cancelled.
 * @param {Quake} quake
 */
function stateOf(quake) {
  return `${quake.event_id} ${quake.announced} ${quake.cancelled}`;
}

/** @param {Quake} quake */
function isRecent({ received, arrival }) {
  return now() < Math.max(Date.parse(received), Date.parse(arrival ?? received)) + quakeShownFor;
}

/** @param {Quake} quake */
function describe({ drill, cancelled, announced, hypocentre, latest }) {
  const magnitude = !hypocentre.assumed && hypocentre.magnitude !== null && `M${hypocentre.magnitude.toFixed(1)}`;
  const intensity = !cancelled && t(latest.or_more ? 'orMore' : 'intensity', { intensity: t(announced ?? '') });
  return [
    h('h2', null, drill && t('drill'), t(cancelled ? 'cancelled' : 'warning')),
    h('p', null, [intensity, hypocentre.name, magnitude].filter(Boolean).join(' · ')),
  ];
}

/**
 * Shows the latest alarm until it is dismissed.
 * @param {HTMLElement} parent
 */
export function alarmBanner(parent) {
  /** @type {import('../lib/types.js').AdapterEvent | undefined} */
  let alarm;
  let earlier = 0;
  const element = h('div', { id: 'alarm', class: 'banner', role: 'alert', hidden: true });
  parent.append(element);
  function dismiss() {
    alarm = undefined;
    draw();
  }
  function draw() {
    element.hidden = !alarm;
    if (!alarm) return;
    const { time, line, detail } = alarm;
    fill(element, h('p', { class: 'grow' }, moment(time), ' ', line && h('strong', null, `${line}: `), detail, earlier > 0 && t('earlier', { n: earlier })),
      h('button', { 'data-key': 'dismiss', onclick: dismiss }, t('dismiss')));
  }
  window.addEventListener('languagechange', draw);
  onEvent((event) => {
    if (event.kind !== 'alarm') return;
    earlier = alarm ? earlier + 1 : 0;
    alarm = event;
    draw();
  });
}
