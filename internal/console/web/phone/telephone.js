// The tab's one telephone. It outlives views, and with sessionStorage a reload.

import { onEvent } from '../lib/api.js';
import { toast } from '../lib/dom.js';
import { Link } from './link.js';
import { Sound } from './sound.js';

/** @typedef {import('./link.js').LineEvent} LineEvent */

const storageKey = 'telephone';
const longestRingPause = 4500; // ms: North America's is 4 s
const mostNoted = 40;
const mostDigits = 32;

const unplugged = () => ({
  port: '',
  /** @type {'unplugged' | 'connecting' | 'up' | 'lost' | 'occupied' | 'replaced'} */
  link: 'unplugged',
  lifted: false,
  muted: false,
  monitored: false,
  bell: false,
  ringing: false, // the bell sounds, or is between rings
  lamp: false,
  reversed: false,
  dialled: '',
  /** @type {import('./link.js').Caller | undefined} */
  caller: undefined,
  /** @type {(LineEvent & {at: Date})[]} the newest first */
  noted: [],
  /** @type {Sound | undefined} */
  sound: undefined,
});

export const phone = unplugged();

/** @type {Set<() => void>} */
const listeners = new Set();
/** @type {Link | undefined} */
let link;
let id = '';
let ringTimer = 0;
let signedOut = false;

/**
 * Calls the listener now, and whenever `phone` has changed.
 * @param {() => void} listener
 */
export function onPhone(listener) {
  listeners.add(listener);
  listener();
  return () => void listeners.delete(listener);
}

/** Whether the telephone has its port, or is trying for it. */
export function plugged() {
  return link !== undefined;
}

/** @param {Partial<typeof phone>} [change] */
function update(change) {
  Object.assign(phone, change);
  phone.sound?.listen(speaking());
  for (const listener of listeners) listener();
}

function speaking() {
  return (phone.lifted || phone.monitored) && !phone.muted;
}

/** @param {string} port @param {boolean} replace displaces a telephone that is there */
export function plugIn(port, replace) {
  unplug();
  signedOut = false;
  id = crypto.getRandomValues(new Uint32Array(4)).join('-');
  connect(port, replace);
}

/** @param {string} port @param {boolean} replace */
function connect(port, replace) {
  phone.link = 'connecting'; // only the first attempt may displace a telephone
  link = new Link(port, {
    query: () => ({ id, lifted: String(phone.lifted), replace: String(replace && phone.link === 'connecting') }),
    event: notice,
    audio: (frame) => phone.sound?.play(frame),
    down,
  });
  update({ port, sound: new Sound((frame) => speaking() && link?.speak(frame), () => update()) });
}

/** Hangs up first, or the adapter would keep an emergency call for our return. */
export function unplug() {
  link?.send({ hook: 'on' });
  release();
  update(unplugged());
}

function release() {
  link?.close();
  link = undefined;
  phone.sound?.close();
  clearTimeout(ringTimer);
}

/** @param {'lost' | 'occupied' | 'replaced'} why */
function down(why) {
  if (why === 'lost') {
    phone.sound?.ring(false);
    update({ link: why, bell: false, ringing: false, reversed: false, monitored: false });
    return;
  }
  const wasOurs = phone.link !== 'connecting';
  release();
  update({ ...unplugged(), port: phone.port, link: wasOurs ? 'replaced' : why });
}

/** @param {LineEvent} e */
function notice(e) {
  if (e.event === 'alive') return;
  if (e.event === 'refused') return toast(e.reason);
  if (e.event !== 'bell off') phone.noted = [{ ...e, at: new Date() }, ...phone.noted].slice(0, mostNoted);
  update(effect(e));
}

/** @param {LineEvent} e @returns {Partial<typeof phone>} */
function effect(e) {
  switch (e.event) {
    case 'attached':
      link?.send({ hook: phone.lifted ? 'off' : 'on' }); // it may have moved during the handshake
      return { link: 'up' };
    case 'bell on':
    case 'bell off':
      return ring(e.event === 'bell on', e.volume);
    case 'caller shown':
      expireCall();
      return { caller: e.caller };
    case 'polarity reversed':
    case 'polarity normal':
      return { reversed: e.event === 'polarity reversed' };
    case 'lamp on':
    case 'lamp off':
      return { lamp: e.event === 'lamp on' };
    case 'monitor on':
    case 'monitor off':
      return { monitored: e.event === 'monitor on' };
    default:
      return {};
  }
}

/** @param {boolean} bell @param {number} [volume] */
function ring(bell, volume) {
  phone.sound?.ring(bell, volume);
  if (bell) clearTimeout(ringTimer);
  else expireCall();
  return { bell, ringing: bell || phone.ringing };
}

/** A telephone learns that a caller has given up only from the ring that does not come. */
function expireCall() {
  clearTimeout(ringTimer);
  ringTimer = setTimeout(() => phone.bell || update({ ringing: false, caller: phone.lifted ? phone.caller : undefined }), longestRingPause);
}

export function toggleHook() {
  if (!link) return;
  if (signedOut) return unplug();
  link.send({ hook: phone.lifted ? 'on' : 'off' });
  update(phone.lifted ? { lifted: false, muted: false, dialled: '', caller: undefined } : { lifted: true, ringing: false });
}

export function toggleMute() {
  if (phone.lifted) update({ muted: !phone.muted });
}

/** Whether keys and flashes reach the line. */
export function canDial() {
  return phone.lifted && phone.link === 'up';
}

/** @param {string} key */
export function press(key) {
  if (!canDial()) return;
  link?.send({ key });
  phone.sound?.beep(key);
  update({ dialled: (phone.dialled + key).slice(-mostDigits) });
}

export function flash() {
  if (!canDial()) return;
  link?.send({ flash: true });
  update({ dialled: '' });
}

// The note exists only between two pages, so a duplicated tab cannot inherit the port.
function leaveNote() {
  if (link) sessionStorage.setItem(storageKey, JSON.stringify({ port: phone.port, id, lifted: phone.lifted, muted: phone.muted }));
  release();
  Object.assign(phone, unplugged());
}

function resume() {
  const note = JSON.parse(sessionStorage.getItem(storageKey) ?? 'null');
  sessionStorage.removeItem(storageKey);
  if (!note) return;
  id = note.id;
  Object.assign(phone, { lifted: note.lifted, muted: note.muted });
  connect(note.port, false);
}

window.addEventListener('pagehide', leaveNote);
window.addEventListener('pageshow', resume);
window.addEventListener('signingout', unplug);
// A changed token signs everyone out, and must not cut off a call.
window.addEventListener('signedout', () => {
  signedOut = true;
  if (!phone.lifted) unplug();
});
onEvent(() => (signedOut = false));
resume();
