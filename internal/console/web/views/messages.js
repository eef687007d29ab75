// The answering machines' messages.

import { base, coalesced, get, onEvent, request } from '../lib/api.js';
import { confirmed } from '../lib/confirm.js';
import { fill, h, redraw, toast } from '../lib/dom.js';
import { duration, moment, who } from '../lib/format.js';
import { translator } from '../lib/i18n.js';

/**
 * @typedef {{line: string, messages: number, unheard: number}} Mailbox
 * @typedef {{id: string, time: string, seconds: number, heard: boolean, number?: string, name?: string, absent?: string}} Message
 * @typedef {{rings: number, volume: number, hold_until?: string, recording: number, full: boolean, messages: Message[]}} Machine
 */

const t = translator({
  title: ['Messages', '留守録'],
  line: ['Line', '回線'],
  box: ['{line} ({unheard} new)', '{line}（新着 {unheard}）'],
  off: ['No line has an answering machine. Add a voicemail section to a line.', '留守番電話のある回線がありません。回線に voicemail を設定してください。'],
  none: ['There are no messages.', 'メッセージはありません。'],
  rings: ['Rings before answering: {rings}. Ring volume: {volume}.', '呼出 {rings} 回で応答（音量 {volume}）'],
  held: ['Ringing longer after an earthquake', '地震のため呼出を延長中'],
  recording: ['Recording', '録音中'],
  full: ['Full: no more can be recorded', '満杯のため録音できません'],
  new: ['New', '新着'],
  play: ['Play', '再生'],
  markNew: ['Mark as new', '未再生にする'],
  markHeard: ['Mark as heard', '再生済みにする'],
  download: ['Download', '保存'],
  delete: ['Delete', '削除'],
  question: ['Delete the message from {who}?', '{who} からのメッセージを削除しますか？'],
  forGood: ['It cannot be brought back.', '元に戻すことはできません。'],
  unplayable: ['The message could not be played.', 'メッセージを再生できませんでした。'],
});

export const title = () => t('title');

/** @param {string} line @param {Message} message */
const route = (line, message) => `/lines/${encodeURIComponent(line)}/messages/${encodeURIComponent(message.id)}`;

/** @param {HTMLElement} root @param {string[]} params the line */
export function mount(root, [line]) {
  const boxes = h('select', { id: 'mailbox', 'aria-label': t('line'), hidden: true });
  boxes.onchange = () => (location.hash = `#/messages/${encodeURIComponent(boxes.value)}`);
  const state = h('p', { class: 'toolbar muted' });
  const list = h('div', { id: 'messages', class: 'card' });
  const player = messagePlayer();

  async function read() {
    /** @type {{mailboxes: Mailbox[]}} */
    const { mailboxes } = await get('/mailboxes');
    const box = mailboxes.find((b) => b.line === line) ?? mailboxes.find((b) => b.unheard) ?? mailboxes[0];
    boxes.hidden = !box;
    if (!box) return redraw(list, null, () => h('p', { class: 'empty' }, t('off')));
    line = box.line;
    redraw(boxes, mailboxes, () => mailboxes.map((b) => h('option', { value: b.line, selected: b === box }, t('box', b))));
    /** @type {Machine} */
    const machine = await get(`/lines/${encodeURIComponent(line)}/messages`);
    redraw(state, machine, () => machineState(machine));
    redraw(list, machine.messages, () => (machine.messages.length
      ? machine.messages.map((message) => row(line, message, player)).reverse()
      : h('p', { class: 'empty' }, t('none'))));
  }

  const refresh = coalesced(() => root.isConnected && read().catch(toast));
  fill(root, h('div', { class: 'toolbar' }, h('h1', null, t('title')), boxes), state, player.element, list);
  refresh();
  const stop = onEvent(({ kind }) => /^(connected|message\.|quake\.)/.test(kind) && refresh());
  return () => {
    stop();
    player.stop();
  };
}

/** @param {Machine} machine */
function machineState({ rings, volume, hold_until: hold, recording, full }) {
  return [
    t('rings', { rings, volume }),
    hold && h('span', { class: 'badge warn' }, t('held')),
    recording > 0 && h('span', { class: 'badge accent' }, t('recording')),
    full && h('span', { class: 'badge danger' }, t('full')),
  ];
}

/** One player outside the list, so that a new message does not interrupt the one being heard. */
function messagePlayer() {
  const audio = h('audio', { id: 'player', controls: true, onerror: () => toast(t('unplayable')) });
  const caption = h('div');
  const element = h('div', { class: 'card player', hidden: true }, caption, audio);
  return {
    element,
    /** @param {string} line @param {Message} message */
    play(line, message) {
      element.hidden = false;
      fill(caption, sender(message));
      audio.src = `${base}${route(line, message)}/audio`;
      audio.onended = () => request('PATCH', route(line, message), { heard: true }).catch(toast);
      audio.play().catch(() => {}); // the error event tells of a bad file, and the rest are interruptions
    },
    /** @param {string} [path] only if it is this message */
    stop(path = '') {
      if (!audio.src.includes(path)) return;
      audio.pause();
      element.hidden = true;
    },
  };
}

/** @param {Message} message */
function sender(message) {
  return [
    h('strong', null, who(message), message.name && ` · ${message.name}`),
    h('p', { class: 'muted' }, moment(message.time), ` · ${duration(message.seconds)}`),
  ];
}

/** @param {string} line @param {Message} message @param {ReturnType<typeof messagePlayer>} player */
function row(line, message, player) {
  const path = route(line, message);
  async function remove() {
    if (!await confirmed(t('question', { who: who(message) }), t('delete'), t('forGood'))) return;
    player.stop(path);
    await request('DELETE', path).catch(toast);
  }
  const mark = () => request('PATCH', path, { heard: !message.heard }).catch(toast);
  return h('div', { class: 'message' },
    h('button', { class: 'play', 'data-key': `play ${message.id}`, onclick: () => player.play(line, message) }, t('play')),
    h('div', { class: 'sender' }, sender(message)),
    !message.heard && h('span', { class: 'badge accent' }, t('new')),
    h('div', { class: 'row' },
      h('button', { class: 'quiet mark', 'data-key': `mark ${message.id}`, onclick: mark }, t(message.heard ? 'markNew' : 'markHeard')),
      h('a', { href: `${base}${path}/audio`, download: `${message.id}.wav` }, t('download')),
      h('button', { class: 'quiet delete', 'data-key': `delete ${message.id}`, onclick: remove }, t('delete'))));
}
