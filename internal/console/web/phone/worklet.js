// The handset, on the audio thread. Its port takes and gives the line's frames, and gives levels.

import { JitterBuffer, Resampler, frameSamples, lineRate } from './signal.js';

/** TypeScript's libraries do not describe a worklet's globals. */
const scope = /** @type {{sampleRate: number, AudioWorkletProcessor: new () => {port: MessagePort},
  registerProcessor: (name: string, processor: unknown) => void}} */ (/** @type {unknown} */ (globalThis));

const fullScale = 32768;
const levelsPerSecond = 10;

class Handset extends scope.AudioWorkletProcessor {
  earpiece = new JitterBuffer(scope.sampleRate);
  up = new Resampler(lineRate, scope.sampleRate, (sample) => this.earpiece.push(sample));
  down = new Resampler(scope.sampleRate, lineRate, (sample) => this.speak(sample));
  frame = new DataView(new ArrayBuffer(2 * frameSamples));
  filled = 0;
  peaks = { ear: 0, microphone: 0 };
  metered = 0;

  constructor() {
    super();
    this.port.onmessage = ({ data }) => {
      const frame = new DataView(data);
      for (let at = 0; at < frame.byteLength; at += 2) this.up.push(frame.getInt16(at, true) / fullScale);
    };
  }

  /** @param {number} sample */
  speak(sample) {
    this.peaks.microphone = Math.max(this.peaks.microphone, Math.abs(sample));
    this.frame.setInt16(2 * this.filled, Math.max(-fullScale, Math.min(fullScale - 1, Math.round(sample * fullScale))), true);
    this.filled = (this.filled + 1) % frameSamples;
    if (this.filled === 0) this.port.postMessage(this.frame.buffer);
  }

  /** @param {Float32Array[][]} inputs @param {Float32Array[][]} outputs */
  process([[microphone]], [[speaker]]) {
    if (microphone) for (const sample of microphone) this.down.push(sample);
    for (let i = 0; i < speaker.length; i++) {
      speaker[i] = this.earpiece.pull();
      this.peaks.ear = Math.max(this.peaks.ear, Math.abs(speaker[i]));
    }
    this.metered += speaker.length;
    if (this.metered >= scope.sampleRate / levelsPerSecond) {
      this.port.postMessage(this.peaks);
      this.metered = this.peaks.ear = this.peaks.microphone = 0;
    }
    return true;
  }
}

scope.registerProcessor('handset', Handset);
