// The buttons and lamps of stations, groups and sets.

import { base } from '../../lib/api.js';
import { h } from '../../lib/dom.js';
import { matcher } from '../../lib/format.js';
import { t } from './words.js';

/**
 * @typedef {{port: string, line: string, dedicated: boolean, position?: {x: number, y: number}}} Station
 * @typedef {{name: string, members: string[], saved: boolean}} StationSet
 * @typedef {{stations: Station[], groups: Record<string, string[]> | null, sets: StationSet[] | null, floor_plan: boolean}} Directory
 */

const mostShown = 120;

/** The colour of each lamp, in the order in which one of them speaks for a whole group. */
export const lampTones = new Map([
  ['called', 'warn blink'], ['listening', 'accent'], ['waiting', 'warn off'], ['unanswered', 'danger'],
  ['busy', 'warn'], ['unreachable', 'danger off'], ['done', 'ok'], ['idle', 'off'],
]);

/**
 * Maps every name that can be paged to its stations.
 * @param {Directory} directory
 */
export function expand({ stations, groups, sets }) {
  const members = new Map(stations.map(({ port }) => [port, [port]]));
  members.set('all', stations.filter((station) => !station.dedicated).map((station) => station.port));
  for (const [name, ports] of Object.entries(groups ?? {})) members.set(name, ports);
  for (const set of sets ?? []) members.set(set.name, [...new Set(set.members.flatMap((name) => members.get(name) ?? name))]);
  return members;
}

/**
 * Builds the buttons once; `light` then changes them in place.
 * @param {Directory} directory
 * @param {string} query
 * @param {(name: string) => void} toggle
 */
export function board(directory, query, toggle) {
  const members = expand(directory);
  const matches = matcher(query);
  /** @type {{name: string, button: HTMLElement, lamp: HTMLElement, note: HTMLElement}[]} */
  const keys = [];

  /** @param {string} name */
  function key(name) {
    const [lamp, note] = [h('span'), h('small', { class: 'muted' })];
    const button = h('button', { class: 'key', 'data-name': name, 'data-key': name, title: name, onclick: () => toggle(name) },
      lamp, h('span', { class: 'name' }, name === 'all' ? t('all') : name), note);
    keys.push({ name, button, lamp, note });
    return button;
  }

  /** @param {string} heading @param {string[]} names */
  function section(heading, names) {
    const found = names.filter((name) => matches([name]));
    return found.length > 0 && h('section', { class: 'card stack' }, h('h3', null, t(heading)),
      h('div', { class: 'keys' }, found.slice(0, mostShown).map(key)),
      found.length > mostShown && h('p', { class: 'muted' }, t('more', { n: found.length - mostShown })));
  }

  /** @param {Station} station */
  function pin({ port, position }) {
    if (!position || !matches([port])) return null;
    const button = key(port);
    // Shifting it by its own share keeps a button near an edge inside the image.
    Object.assign(button.style, { left: `${position.x}%`, top: `${position.y}%`, translate: `-${position.x}% -${position.y}%` });
    return button;
  }

  return {
    sections: [
      section('sets', ['all', ...(directory.sets ?? []).map((set) => set.name)]),
      section('groups', Object.keys(directory.groups ?? {})),
      section('stations', directory.stations.map((station) => station.port)),
      directory.floor_plan && h('section', { class: 'card stack' }, h('h3', null, t('plan')),
        h('div', { class: 'plan' }, h('img', { src: `${base}/paging/floor-plan`, alt: t('plan') }), directory.stations.map(pin))),
    ],
    /** @param {Set<string>} chosen @param {Map<string, string>} lamps by station */
    light(chosen, lamps) {
      for (const { name, button, lamp, note } of keys) {
        const states = (members.get(name) ?? []).map((port) => lamps.get(port) ?? 'idle');
        const state = [...lampTones.keys()].find((candidate) => states.includes(candidate)) ?? 'idle';
        const share = states.length > 1 ? ` ${states.filter((other) => other === state).length}/${states.length}` : '';
        button.setAttribute('aria-pressed', String(chosen.has(name)));
        lamp.className = `lamp ${lampTones.get(state)}`;
        note.textContent = t(state) + share;
      }
    },
  };
}
