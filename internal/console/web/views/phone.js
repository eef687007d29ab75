// A telephone for an analog port. The telephone itself lives in ../phone, and outlasts this view.

import { onStatus } from '../lib/api.js';
import { fill, h } from '../lib/dom.js';
import '../phone/dock.js';
import { instrument } from '../phone/instrument.js';
import { analogPorts, choosePort } from '../phone/ports.js';
import { onPhone, phone, plugIn, plugged, unplug } from '../phone/telephone.js';
import { callerText, setText, soundProblem, t } from '../phone/words.js';

const levelInterval = 100;

export const title = () => t('title');

/** @param {HTMLElement} root @param {string[]} params */
export function mount(root, [name]) {
  if (!name) return choosePort(root);
  const find = () => analogPorts().find(({ port }) => port.name === name);
  const found = find();
  const back = h('a', { href: '#/phone' }, t('allPorts'));
  if (!found) return fill(root, h('p', { class: 'empty' }, t('noSuchPort', { port: name }), ' ', back));
  if (!taken(found.port) && !plugged()) plugIn(name, false);

  const front = instrument(name);
  const plug = plugPanel(name, () => find()?.port);
  const problem = h('p', { id: 'sound-problem', class: 'notice', role: 'status' });
  const signals = signalList(name);
  const out = h('button', { id: 'unplug', onclick: unplug }, t('unplug'));
  fill(root,
    h('div', { class: 'toolbar' },
      h('div', { class: 'grow' }, h('h1', null, name), h('p', { class: 'muted' }, `${found.line.name} · ${found.line.number} · ${t(found.port.role)}`)), back, out),
    plug.element, problem,
    h('div', { class: 'desk' }, front.element,
      h('div', { class: 'stack' }, signals.element, h('p', { class: 'muted' }, t('real')), h('p', { class: 'muted shortcuts' }, t('shortcuts')))));

  function draw() {
    out.hidden = !holds(name);
    setText(problem, holds(name) ? soundProblem() : '');
    for (const part of [front, plug, signals]) part.draw();
  }
  const stops = [onPhone(draw), onStatus(plug.draw)];
  const metering = setInterval(front.drawLevels, levelInterval);
  window.addEventListener('keydown', front.type);
  return () => {
    for (const stop of stops) stop();
    clearInterval(metering);
    window.removeEventListener('keydown', front.type);
  };
}

/**
 * A port that is off hook with nothing attached is keeping an emergency call for its telephone's return.
 * @param {import('../lib/types.js').Port | undefined} port
 */
function taken(port) {
  return Boolean(port?.attached || port?.off_hook);
}

/** @param {string} name */
function holds(name) {
  return plugged() && phone.port === name;
}

/**
 * Offers to plug in, and says first whom that would cut off.
 * @param {string} name
 * @param {() => import('../lib/types.js').Port | undefined} status
 */
function plugPanel(name, status) {
  let warned = false;
  const warning = h('p');
  const button = h('button', { id: 'plug-in', onclick: () => plugIn(name, warned) });
  const element = h('div', { id: 'plug', class: 'notice row' }, warning, button);

  function draw() {
    element.hidden = holds(name);
    if (element.hidden) return;
    const port = status();
    warned = taken(port);
    const warnings = [warned && t('warnTaken', { port: name }), warned && port?.off_hook && t('warnInCall'), plugged() && t('warnMove', { port: phone.port })];
    setText(warning, warnings.filter(Boolean).join(' ') || t('unplugged'));
    setText(button, t(warned ? 'takeOver' : 'plugIn'));
    button.className = warned ? 'caution' : 'primary';
  }
  return { element, draw };
}

/**
 * What the telephone has noticed, the newest first.
 * @param {string} name
 */
function signalList(name) {
  const list = h('ol', { id: 'signals', tabindex: 0, 'aria-label': t('onTheLine') });
  const element = h('section', { class: 'card stack' }, h('h2', null, t('onTheLine')), list);

  function draw() {
    const rows = (phone.port === name ? phone.noted : []).map((e) => h('li', null,
      h('time', { class: 'mono muted' }, `${e.at.toTimeString().slice(0, 8)}.${Math.floor(e.at.getMilliseconds() / 100)}`),
      h('span', null, t(e.event), ' ', h('span', { class: 'muted' }, e.silent ? t('silent') : callerText(e.caller)))));
    fill(list, rows.length ? rows : h('li', { class: 'muted' }, t('nothingYet')));
  }
  return { element, draw };
}
