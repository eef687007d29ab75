// What the telephone says, in its view and in its dock.

import { translator } from '../lib/i18n.js';
import { phone } from './telephone.js';

export const t = translator({
  title: ['Telephone', '電話機'],
  lift: ['Lift handset', '受話器を上げる'],
  hangUp: ['Hang up', '受話器を置く'],
  flash: ['Flash', 'フッキング'],
  mute: ['Mute', 'ミュート'],
  keypad: ['Keypad', 'ダイヤルボタン'],
  plugIn: ['Plug in', '接続する'],
  unplug: ['Unplug', '取り外す'],
  takeOver: ['Take the port', 'ポートを引き継ぐ'],
  dismiss: ['Dismiss', '閉じる'],
  allPorts: ['All ports', 'ポート一覧'],
  search: ['Search ports', 'ポートを検索'],
  choose: ['Choose an analog port to plug this browser into.', 'このブラウザーを接続するアナログポートを選んでください。'],
  noPorts: ['No analog port matches.', '該当するアナログポートはありません。'],
  more: ['{count} more: search to find them.', 'ほかに {count} 件あります。検索してください。'],
  free: ['Free', '空き'],
  taken: ['Has a telephone', '電話機あり'],
  ours: ['This browser', 'このブラウザー'],
  dedicated: ['Dedicated', '専用電話機'],
  general: ['General', '一般電話機'],
  noSuchPort: ['There is no analog port named {port}.', 'アナログポート {port} はありません。'],
  warnTaken: ['A telephone is attached to {port}. If you take the port, it will get no calls, not even an emergency callback, until it is plugged in again.', '{port} には電話機が接続されています。引き継ぐと、その電話機は再接続するまで緊急通報の呼び返しも着信しません。'],
  warnInCall: ['It is in use now, and its call will be cut off.', '現在使用中のため、通話は切断されます。'],
  warnMove: ['This browser is plugged into {port}, and will leave it.', 'このブラウザーは {port} に接続中です。そちらは取り外されます。'],
  real: ['Calls are real: an emergency number goes to the line’s server.', '実際に発信します。緊急通報番号は回線のサーバーへ送られます。'],
  shortcuts: ['Keys: H handset · 0–9 * # dial · F flash · M mute', 'キー操作: H 受話器 · 0–9 * # ダイヤル · F フッキング · M ミュート'],
  onTheLine: ['On the line', '回線の信号'],
  nothingYet: ['Nothing yet.', 'まだ信号はありません。'],
  ear: ['Earpiece', '受話'],
  microphone: ['Microphone', '送話'],
  bell: ['Bell', 'ベル'],
  messages: ['Message', 'メッセージ'],
  reversed: ['Reversed', '極性反転'],

  unplugged: ['Not plugged in', '未接続'],
  occupied: ['Not plugged in', '未接続'],
  connecting: ['Plugging in…', '接続しています…'],
  lost: ['Line lost. Trying again…', '回線断。再接続しています…'],
  replaced: ['Another telephone took the port', '別の電話機に切り替わりました'],
  idle: ['On hook', '待機中'],
  lifted: ['Off hook', 'オフフック'],
  muted: ['Off hook, muted', 'オフフック（ミュート中）'],
  ringing: ['Ringing', '着信中'],
  monitored: ['Being listened to', '遠隔モニター中'],
  waiting: ['Call waiting', 'キャッチホン'],
  private: ['Withheld', '非通知'],
  unavailable: ['Unavailable', '表示圏外'],
  payphone: ['Payphone', '公衆電話'],
  conflict: ['Not provided', 'サービス競合'],

  blocked: ['The browser is holding back the bell and the earpiece. Click anywhere to hear them.', 'ブラウザーが音を止めています。画面をクリックするとベルと受話音が鳴ります。'],
  insecure: ['Speech needs https or localhost. The bell, the keys and the display still work.', '通話には https か localhost が必要です。ベル、ダイヤル、表示は使えます。'],
  noSpeaker: ['Sound could not be started: there is no speech either way. Unplug and plug in to try again.', '音声を開始できず、通話できません。取り外して接続し直してください。'],
  noMicrophone: ['No microphone: you can listen and dial, but will not be heard.', 'マイクを使えません。受話とダイヤルはできますが、声は相手に届きません。'],

  attached: ['Plugged in', '接続'],
  'off hook': ['Loop closed', 'ループ閉成'],
  'on hook': ['Loop open', 'ループ開放'],
  silent: ['by the telephone itself', '電話機の自動動作'],
  'polarity reversed': ['Polarity reversed', '極性反転'],
  'polarity normal': ['Polarity normal', '極性復旧'],
  CAR: ['CAR (short ring)', 'CAR（情報受信端末起動信号）'],
  modem: ['Modem', 'モデム信号'],
  IR: ['IR (ring)', 'IR（呼出信号）'],
  'caller shown': ['Caller decoded', '発信者を受信'],
  'bell on': ['Bell', 'ベル鳴動'],
  'lamp on': ['Message lamp on', 'メッセージランプ点灯'],
  'lamp off': ['Message lamp off', 'メッセージランプ消灯'],
  'monitor on': ['Listening began', 'モニター開始'],
  'monitor off': ['Listening ended', 'モニター終了'],
});

/** The telephone's state in one word, which is also a key of `t`. */
export function condition() {
  if (phone.link !== 'up') return phone.link;
  if (phone.lifted) return phone.muted ? 'muted' : 'lifted';
  if (phone.monitored) return 'monitored';
  return phone.ringing ? 'ringing' : 'idle';
}

/** @param {import('./link.js').Caller | undefined} caller */
export function callerText(caller) {
  return [caller?.number ?? (caller?.absent && t(caller.absent)), caller?.name].filter(Boolean).join(' ');
}

/** What is wrong with the sound, if anything. */
export function soundProblem() {
  return t(phone.sound?.blocked ? 'blocked' : (phone.sound?.fault ?? ''));
}

/**
 * Leaves equal text alone, so that a screen reader does not say it again.
 * @param {Element} element
 * @param {string} text
 */
export function setText(element, text) {
  if (element.textContent !== text) element.textContent = text;
}
