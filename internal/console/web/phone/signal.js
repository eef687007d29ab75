// Audio between the line's 8 kHz and the sound card's rate. Nothing here needs a browser.

export const lineRate = 8000;
export const frameSamples = 160;

const cutoff = 3700; // Hz: flat to 3.4 kHz, and closed by 4.05 kHz
const reach = 32; // line samples either side
const steps = 512; // of the kernel in each line sample

/** Half of a Blackman-windowed sinc, by distance in line samples. */
const kernel = Float32Array.from({ length: (reach + 1) * steps }, (_, i) => {
  const distance = i / steps;
  if (distance >= reach) return 0;
  const band = (2 * cutoff) / lineRate;
  const [x, w] = [Math.PI * band * distance, (Math.PI * distance) / reach];
  return band * (i ? Math.sin(x) / x : 1) * (0.42 + 0.5 * Math.cos(w) + 0.08 * Math.cos(2 * w));
});

/** Converts a stream between two rates, of which one is the line's. It delays it by 4 ms. */
export class Resampler {
  /** @param {number} from @param {number} to @param {(sample: number) => void} emit */
  constructor(from, to, emit) {
    this.emit = emit;
    this.stride = from / to;
    this.scale = lineRate / from;
    this.taps = 2 * Math.ceil(reach / this.scale);
    this.history = new Float32Array(2 * this.taps); // twice over, so that a window never wraps
    this.oldest = 0;
    this.due = 0; // how far past the window's middle the next output lies
  }

  /** @param {number} sample */
  push(sample) {
    this.history[this.oldest] = this.history[this.oldest + this.taps] = sample;
    this.oldest = (this.oldest + 1) % this.taps;
    for (; this.due < 1; this.due += this.stride) this.emit(this.filter());
    this.due -= 1;
  }

  filter() {
    const { history, oldest, taps, scale } = this;
    const middle = taps / 2 - 1 + this.due;
    let sum = 0;
    for (let i = 0; i < taps; i++) sum += history[oldest + i] * kernel[(Math.abs(i - middle) * scale * steps + 0.5) | 0];
    return sum * scale;
  }
}

const cushion = 0.06; // s
const longestDelay = 0.24;

/** Evens out the arrival of audio, and keeps its delay bounded. */
export class JitterBuffer {
  /** @param {number} rate */
  constructor(rate) {
    this.ring = new Float32Array(Math.round(longestDelay * rate));
    this.cushion = Math.round(cushion * rate);
    this.written = 0;
    this.played = 0;
    this.wait = this.cushion;
  }

  /** @param {number} sample */
  push(sample) {
    if (this.written - this.played === this.ring.length) this.played = this.written - this.cushion;
    this.ring[this.written++ % this.ring.length] = sample;
  }

  /** Returns the next sample. Sound that follows a gap first waits out the cushion. */
  pull() {
    if (this.played === this.written) this.wait = this.cushion;
    else if (this.wait > 0) this.wait--;
    else return this.ring[this.played++ % this.ring.length];
    return 0;
  }
}
