// The adapter's HTTP API: requests, events, and a status that is kept up to date.

/** @typedef {import('./types.js').AdapterEvent} AdapterEvent */
/** @typedef {import('./types.js').Line} Line */
/** @typedef {import('./types.js').Reporting} Reporting */
/** @typedef {import('./types.js').Status} Status */

export const base = '/api/v1';

const requestTimeout = 15_000;
const coalesce = 100; // ms: events come in bursts, and each burst costs one request
const reconnectAfter = 2000;
const resyncEvery = 15_000; // for what makes no event, such as a tone, and to notice a silent link
const mostLinesByName = 50;

export class ApiError extends Error {
  /** @param {string} message @param {number} status */
  constructor(message, status) {
    super(message);
    this.status = status;
  }
}

let clockOffset = 0;

/** The adapter's time in milliseconds. Countdowns use it, as the browser's clock may be wrong. */
export function now() {
  return Date.now() + clockOffset;
}

/**
 * Sends a request, and resolves to the answer's JSON. A 401 also fires `signedout` on the window.
 * @param {string} method
 * @param {string} path under /api/v1
 * @param {object} [body]
 */
export async function request(method, path, body) {
  const sent = Date.now();
  const patience = new AbortController();
  setTimeout(() => patience.abort(new Error(`no answer in ${requestTimeout / 1000} s`)), requestTimeout);
  const response = await fetch(base + path, {
    method,
    cache: 'no-store',
    signal: patience.signal,
    ...(body && { body: JSON.stringify(body), headers: { 'Content-Type': 'application/json' } }),
  });
  noteClock(response, sent);
  const answer = await response.json().catch(() => null);
  if (response.status === 401) window.dispatchEvent(new Event('signedout'));
  if (!response.ok) throw new ApiError(answer?.error ?? `HTTP ${response.status}`, response.status);
  return answer;
}

/** @param {string} path under /api/v1 */
export function get(path) {
  return request('GET', path);
}

/**
 * The Date header counts whole seconds, so it only corrects a clock that is plainly wrong.
 * @param {Response} response
 * @param {number} sent
 */
function noteClock(response, sent) {
  const offset = Date.parse(response.headers.get('Date') ?? '') + 500 - Date.now();
  if (Date.now() - sent < 500 && Math.abs(offset - clockOffset) > 1200) clockOffset = offset;
}

/** The adapter's state, by line name. A line's object is replaced when it changes. */
export const live = {
  connected: false,
  /** @type {Map<string, Line>} */
  lines: new Map(),
  /** @type {Map<string, Reporting>} */
  reporting: new Map(),
  /** @type {import('./types.js').Cluster | undefined} */
  cluster: undefined,
};

/** @type {Set<(event: AdapterEvent) => void>} */
const eventListeners = new Set();
/** @type {Set<(state: typeof live) => void>} */
const statusListeners = new Set();

/**
 * Follows the adapter's events. Nothing is replayed after a break, so one of the kind
 * `connected` says when to read afresh.
 * @param {(event: AdapterEvent) => void} listener
 * @returns {() => void} stops following
 */
export function onEvent(listener) {
  eventListeners.add(listener);
  return () => void eventListeners.delete(listener);
}

/**
 * Calls the listener now, and whenever `live` has changed.
 * @param {(state: typeof live) => void} listener
 * @returns {() => void} stops following
 */
export function onStatus(listener) {
  statusListeners.add(listener);
  listener(live);
  return () => void statusListeners.delete(listener);
}

/**
 * Makes a function that asks for a task to be run soon. Runs never overlap, and one
 * run serves all who asked before it began.
 * @param {() => unknown} task
 */
export function coalesced(task) {
  let wanted = false;
  let running = false;
  return async () => {
    wanted = true;
    if (running) return;
    running = true;
    try {
      while (wanted) {
        await new Promise((wake) => setTimeout(wake, coalesce));
        wanted = false;
        await task();
      }
    } finally {
      running = false;
    }
  };
}

/** @type {EventSource | undefined} */
let stream;
let timer = 0;
let allStale = false;
/** @type {Set<string>} */
const stale = new Set();

/** Reads the whole status, which fails unless we are signed in, and then keeps it current. */
export async function connect() {
  const status = await get('/status');
  disconnect();
  absorb(status, true);
  stream = new EventSource(`${base}/events`);
  stream.onerror = reconnect;
  stream.onmessage = (message) => dispatch(JSON.parse(message.data));
  stream.onopen = () => {
    resync();
    dispatch({ kind: 'connected', line: '', time: new Date(now()).toISOString() });
  };
  timer = setInterval(resync, resyncEvery);
  setConnected(true);
}

export function disconnect() {
  clearInterval(timer);
  stream?.close();
  stream = undefined;
}

/** @param {unknown} [cause] */
function reconnect(cause) {
  disconnect();
  setConnected(false);
  if (cause instanceof ApiError && cause.status === 401) return;
  timer = setTimeout(() => connect().catch(reconnect), reconnectAfter);
}

/** @param {boolean} connected */
function setConnected(connected) {
  live.connected = connected;
  for (const listener of statusListeners) listener(live);
}

/** @param {AdapterEvent} event */
function dispatch(event) {
  if (event.line) {
    stale.add(event.line);
    refresh();
  } else if (/^(stream|cluster|node)\./.test(event.kind)) {
    resync();
  }
  for (const listener of eventListeners) listener(event);
}

function resync() {
  allStale = true;
  refresh();
}

const refresh = coalesced(async () => {
  const whole = allStale || stale.size > mostLinesByName;
  const query = whole ? '' : `?${new URLSearchParams([...stale].map((name) => ['line', name]))}`;
  allStale = false;
  stale.clear();
  if (!stream) return;
  await get(`/status${query}`).then((status) => {
    absorb(status, whole);
    setConnected(Boolean(stream));
  }, reconnect);
});

/** @param {Status} status @param {boolean} whole */
function absorb(status, whole) {
  live.cluster = status.cluster;
  if (whole) {
    live.lines.clear();
    live.reporting.clear();
  }
  for (const line of status.lines) {
    live.lines.set(line.name, line);
    live.reporting.delete(line.name);
  }
  for (const reporting of status.reporting ?? []) live.reporting.set(reporting.line, reporting);
}
