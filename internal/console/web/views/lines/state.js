// What a line and a port are doing, in a word and a colour.

import { live } from '../../lib/api.js';
import { isEmergency } from '../../lib/format.js';

/** @typedef {import('../../lib/types.js').Line} Line */
/** @typedef {import('../../lib/types.js').Port} Port */

/**
 * Mail or a webhook may still be on its way when no call is.
 * @param {Line} line
 */
export function isReporting(line) {
  return Boolean(line.report?.active || live.reporting.get(line.name)?.episodes?.some((episode) => episode.active));
}

/** @param {Line} line */
function inEmergencyCall(line) {
  return line.calls.some(isEmergency);
}

/** @type {Record<string, (line: Line) => boolean>} */
export const filters = {
  all: () => true,
  emergency: (line) => isReporting(line) || inEmergencyCall(line) || line.window_until !== null,
  down: (line) => !line.up,
  busy: (line) => line.calls.length > 0,
};

/** @param {Line} line */
export function lineState(line) {
  if (isReporting(line)) return { word: 'reporting', tone: 'danger' };
  if (inEmergencyCall(line)) return { word: 'emergency', tone: 'danger' };
  if (!line.up) return { word: 'down', tone: 'danger' };
  if (line.window_until) return { word: 'window', tone: 'warn' };
  if (line.calls.length) return { word: 'busy', tone: 'accent' };
  return { word: 'ready', tone: 'ok' };
}

/** @param {Port} port */
export function portState(port) {
  if (!port.attached) return { word: 'detached', tone: 'off' };
  if (port.ringing) return { word: 'ringing', tone: 'warn blink' };
  if (port.off_hook) return { word: 'offHook', tone: 'accent' };
  if (port.monitored) return { word: 'monitored', tone: 'warn' };
  return { word: 'onHook', tone: 'ok' };
}
