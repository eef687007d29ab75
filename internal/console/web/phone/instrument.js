// The telephone's front: display, lamps, handset and keys.

import { h } from '../lib/dom.js';
import { canDial, flash, phone, plugged, press, toggleHook, toggleMute } from './telephone.js';
import { callerText, condition, setText, t } from './words.js';

const keys = [...'123456789*0#'];
const meterFloor = 60; // dB below full scale

/** @param {string} port */
export function instrument(port) {
  const [state, number, detail] = ['state', 'number', 'detail'].map((part) => h('div', { id: `display-${part}` }));
  const lamps = { bell: lamp('bell', 'bell'), messages: lamp('lamp', 'messages'), reversed: lamp('polarity', 'reversed') };
  const handset = h('button', { id: 'handset', 'aria-keyshortcuts': 'H', onclick: toggleHook });
  const pad = keys.map((key) => h('button', { 'data-digit': key, onclick: () => press(key) }, key));
  const flasher = h('button', { id: 'flash', 'aria-keyshortcuts': 'F', onclick: flash }, t('flash'));
  const mute = h('button', { id: 'mute', 'aria-keyshortcuts': 'M', onclick: toggleMute }, t('mute'));
  const meters = { ear: h('meter', { id: 'ear-level' }), microphone: h('meter', { id: 'microphone-level' }) };
  const element = h('section', { id: 'telephone', class: 'card stack' },
    h('div', { id: 'display', role: 'status' }, state, number, detail),
    h('div', { class: 'lamps' }, Object.values(lamps)),
    handset,
    h('div', { id: 'keypad', role: 'group', 'aria-label': t('keypad') }, pad),
    h('div', { class: 'pair' }, flasher, mute),
    h('div', { class: 'pair' }, h('label', null, t('ear'), meters.ear), h('label', null, t('microphone'), meters.microphone)));
  const here = () => phone.port === port;

  function draw() {
    const shown = here() ? phone : undefined;
    element.dataset.state = shown ? condition() : 'unplugged';
    element.classList.toggle('ours', here());
    element.classList.toggle('bell', Boolean(shown?.bell));
    setText(state, t(element.dataset.state));
    setText(number, callerText(shown?.caller) || (shown?.dialled ?? ''));
    setText(detail, shown?.caller ? `${shown.caller.waiting ? t('waiting') : ''} ${shown.dialled}`.trim() : '');
    lamps.bell.dataset.on = String(Boolean(shown?.bell));
    lamps.messages.dataset.on = String(Boolean(shown?.lamp));
    lamps.reversed.dataset.on = String(Boolean(shown?.reversed));
    setText(handset, t(shown?.lifted ? 'hangUp' : 'lift'));
    handset.className = shown?.lifted ? 'caution' : 'primary';
    handset.disabled = !shown || !plugged();
    for (const button of [...pad, flasher]) button.disabled = !shown || !canDial();
    mute.disabled = !shown?.lifted;
    mute.setAttribute('aria-pressed', String(Boolean(shown?.muted)));
  }

  function drawLevels() {
    const levels = here() ? phone.sound?.levels : undefined;
    meters.ear.value = loudness(levels?.ear ?? 0);
    meters.microphone.value = loudness(levels?.microphone ?? 0);
  }

  /** @param {KeyboardEvent} event */
  function type(event) {
    const elsewhere = event.target instanceof Element && event.target.closest('input, select, textarea, dialog');
    const chord = event.metaKey || ((event.ctrlKey || event.altKey) && !event.getModifierState('AltGraph'));
    if (elsewhere || chord || event.repeat) return;
    const key = event.key.toLowerCase();
    const button = pad[keys.indexOf(key)] ?? { h: handset, f: flasher, m: mute }[key];
    if (!button || button.disabled) return;
    event.preventDefault();
    button.click();
    button.animate({ opacity: [0.4, 1] }, 200);
  }

  return { element, draw, drawLevels, type };
}

/** @param {string} id @param {string} label */
function lamp(id, label) {
  return h('span', { id }, h('span', { class: 'lamp' }), t(label));
}

/** @param {number} peak of full scale @returns {number} from 0 to 1 */
function loudness(peak) {
  return Math.max(0, 1 + (20 * Math.log10(peak)) / meterFloor);
}
