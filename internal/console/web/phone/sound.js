// The telephone's speaker, microphone and bell.

const keys = '123456789*0#';
const rows = [697, 770, 852, 941];
const columns = [1209, 1336, 1477];
const keyTone = 0.08; // s
const keyEcho = 300; // ms: the microphone must not dial the key a second time
const defaultVolume = 5;

export class Sound {
  context = new AudioContext({ latencyHint: 'interactive' });
  /** @type {'' | 'insecure' | 'noSpeaker' | 'noMicrophone'} */
  fault = '';
  levels = { ear: 0, microphone: 0 };
  /** @type {AudioWorkletNode | undefined} */
  #handset;
  /** @type {Promise<() => void> | undefined} resolves to what closes it */
  #microphone;
  /** @type {OscillatorNode[]} */
  #bell = [];
  #deafUntil = 0;
  #gestures = new AbortController();
  #ready;
  #changed;

  /** @param {(frame: ArrayBuffer) => void} spoken @param {() => void} changed */
  constructor(spoken, changed) {
    this.#changed = this.context.onstatechange = changed;
    for (const gesture of ['click', 'keydown']) {
      window.addEventListener(gesture, () => this.context.resume(), { capture: true, signal: this.#gestures.signal });
    }
    this.#ready = this.#load(spoken).catch(() => this.#setFault(window.isSecureContext ? 'noSpeaker' : 'insecure'));
  }

  /** Whether the browser waits for a click before it makes any sound. */
  get blocked() {
    return this.context.state === 'suspended';
  }

  /** @param {(frame: ArrayBuffer) => void} spoken */
  async #load(spoken) {
    await this.context.audioWorklet.addModule(new URL('worklet.js', import.meta.url));
    this.#handset = new AudioWorkletNode(this.context, 'handset', { channelCount: 1, channelCountMode: 'explicit', outputChannelCount: [1] });
    this.#handset.port.onmessage = ({ data }) => {
      if (!(data instanceof ArrayBuffer)) this.levels = data;
      else spoken(performance.now() < this.#deafUntil ? new ArrayBuffer(data.byteLength) : data);
    };
    this.#handset.connect(this.context.destination);
  }

  /** @param {Sound['fault']} fault */
  #setFault(fault) {
    this.fault = fault;
    this.#changed();
  }

  /** @param {ArrayBuffer} frame */
  play(frame) {
    if (!this.blocked) this.#handset?.port.postMessage(frame, [frame]);
  }

  /**
   * Opens or releases the microphone.
   * @param {boolean} on
   */
  listen(on) {
    if (on) {
      this.#microphone ??= this.#openMicrophone();
    } else {
      this.#microphone?.then((close) => close());
      this.#microphone = undefined;
    }
  }

  async #openMicrophone() {
    await this.#ready;
    if (!this.#handset) return () => {};
    try {
      // Noise suppression takes a dialler's or a tester's steady tone for noise.
      const stream = await navigator.mediaDevices.getUserMedia({ audio: { echoCancellation: true, noiseSuppression: false } });
      const [track] = stream.getAudioTracks();
      const source = this.context.createMediaStreamSource(stream);
      source.connect(this.#handset);
      track.onended = () => this.#setFault('noMicrophone');
      this.#setFault('');
      return () => {
        source.disconnect();
        track.stop();
      };
    } catch {
      this.#setFault('noMicrophone');
      return () => {};
    }
  }

  /**
   * Sounds an electronic ringer, which warbles between two pitches.
   * @param {boolean} on
   * @param {number} [volume] 1 to 10
   */
  ring(on, volume = defaultVolume) {
    for (const oscillator of this.#bell.splice(0)) oscillator.stop();
    if (!on) return;
    const { context } = this;
    const tone = new OscillatorNode(context, { type: 'triangle', frequency: 1150 });
    const warble = new OscillatorNode(context, { type: 'square', frequency: 16 });
    warble.connect(new GainNode(context, { gain: 150 })).connect(tone.frequency);
    tone.connect(new GainNode(context, { gain: 0.9 * (volume / 10) ** 2 })).connect(context.destination);
    this.#bell = [tone, warble];
    for (const oscillator of this.#bell) oscillator.start();
  }

  /**
   * Lets the user hear a key; the line gets its tone from the adapter.
   * @param {string} key
   */
  beep(key) {
    const at = keys.indexOf(key);
    const quiet = new GainNode(this.context, { gain: 0.05 });
    quiet.connect(this.context.destination);
    for (const frequency of [rows[Math.floor(at / 3)], columns[at % 3]]) {
      const tone = new OscillatorNode(this.context, { frequency });
      tone.connect(quiet);
      tone.start();
      tone.stop(this.context.currentTime + keyTone);
    }
    this.#deafUntil = performance.now() + keyEcho;
  }

  close() {
    this.#gestures.abort();
    this.listen(false);
    this.context.close();
  }
}
