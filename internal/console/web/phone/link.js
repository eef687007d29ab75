// The telephone's socket, which comes back by itself.

import { base } from '../lib/api.js';

/** @typedef {{number?: string, name?: string, absent?: string, waiting?: boolean}} Caller */
/** @typedef {{event: string, silent?: boolean, volume?: number, caller?: Caller, reason?: string}} LineEvent */
/**
 * @typedef {object} Listener
 * @property {() => Record<string, string>} query is asked before each attempt
 * @property {(event: LineEvent) => void} event
 * @property {(frame: ArrayBuffer) => void} audio
 * @property {(why: 'lost' | 'occupied' | 'replaced') => void} down only a lost line is tried again
 */

// The adapter keeps an emergency call for 10 s, so several tries must fit in that.
const firstRetry = 100;
const slowestRetry = 2000;
const longestSilence = 5000; // the adapter speaks every 2 s
const occupied = 4409;
const replaced = 'replaced by another telephone';
const audioBacklog = 8000; // bytes: half a second

export class Link {
  /** @type {WebSocket | undefined} */
  #socket;
  #timer = 0;
  #retry = firstRetry;
  #port;
  #listener;

  /** @param {string} port @param {Listener} listener */
  constructor(port, listener) {
    this.#port = port;
    this.#listener = listener;
    this.#open();
  }

  #open() {
    const query = new URLSearchParams(this.#listener.query());
    const socket = new WebSocket(`${location.origin.replace('http', 'ws')}${base}/ports/${encodeURIComponent(this.#port)}/telephone?${query}`);
    socket.binaryType = 'arraybuffer';
    socket.onmessage = ({ data }) => {
      this.#retry = firstRetry;
      this.#watch();
      if (typeof data === 'string') this.#listener.event(JSON.parse(data));
      else this.#listener.audio(data);
    };
    socket.onclose = ({ code, reason }) => {
      if (code !== occupied && reason !== replaced) return this.#lose();
      this.close();
      this.#listener.down(code === occupied ? 'occupied' : 'replaced');
    };
    this.#socket = socket;
    this.#watch();
  }

  #watch() {
    clearTimeout(this.#timer);
    this.#timer = setTimeout(() => this.#lose(), longestSilence);
  }

  #lose() {
    this.close();
    this.#timer = setTimeout(() => this.#open(), this.#retry);
    this.#retry = Math.min(2 * this.#retry, slowestRetry);
    this.#listener.down('lost');
  }

  /** @param {{hook?: 'on' | 'off', key?: string, flash?: boolean}} command */
  send(command) {
    if (this.#socket?.readyState === WebSocket.OPEN) this.#socket.send(JSON.stringify(command));
  }

  /**
   * Speech that the network cannot carry now is dropped, not delayed.
   * @param {ArrayBuffer} frame
   */
  speak(frame) {
    if (this.#socket?.readyState === WebSocket.OPEN && this.#socket.bufferedAmount < audioBacklog) this.#socket.send(frame);
  }

  close() {
    clearTimeout(this.#timer);
    if (!this.#socket) return;
    this.#socket.onmessage = this.#socket.onclose = null;
    this.#socket.close();
    this.#socket = undefined;
  }
}
