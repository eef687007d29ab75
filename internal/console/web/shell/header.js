// The bar at the top: the views, the language, the theme and signing out.

import { fill, h, toast } from '../lib/dom.js';
import { language, setLanguage, translator } from '../lib/i18n.js';
import { signOut } from './signin.js';

const t = translator({
  lines: ['Lines', '回線'],
  phone: ['Telephone', '電話機'],
  calls: ['Calls', '通話履歴'],
  paging: ['Paging', '一斉放送'],
  messages: ['Messages', '留守録'],
  other: ['日本語', 'English'],
  light: ['Light', 'ライト'],
  dark: ['Dark', 'ダーク'],
  signOut: ['Sign out', 'サインアウト'],
});

/** Every view, and the tab that it lies under. */
export const sections = new Map([
  ['lines', 'lines'], ['phone', 'phone'], ['calls', 'calls'], ['scope', 'calls'], ['paging', 'paging'], ['messages', 'messages'],
]);

/** @param {string | null} view null while signed out */
export function drawHeader(view) {
  const theme = localStorage.getItem('theme');
  if (theme) document.documentElement.dataset.theme = theme;
  const dark = theme ? theme === 'dark' : matchMedia('(prefers-color-scheme: dark)').matches;
  const otherTheme = dark ? 'light' : 'dark';
  const tabs = view && [...new Set(sections.values())].map((name) =>
    h('a', { href: `#/${name}`, 'data-key': name, 'aria-current': name === sections.get(view) && 'page' }, t(name)));

  fill(/** @type {HTMLElement} */ (document.getElementById('header')),
    h('span', { class: 'brand' }, h('img', { src: 'icon.svg', alt: '', width: 24, height: 24 }), 'ata'),
    tabs && h('nav', null, tabs),
    h('div', { class: 'settings' },
      setting('language', t('other'), () => setLanguage(language() === 'ja' ? 'en' : 'ja')),
      setting('theme', t(otherTheme), () => {
        localStorage.setItem('theme', otherTheme);
        drawHeader(view);
      }),
      view && setting('sign-out', t('signOut'), () => signOut().catch(toast))));
}

/** @param {string} id @param {string} label @param {() => void} onclick */
function setting(id, label, onclick) {
  return h('button', { id, class: 'quiet', 'data-key': id, onclick }, label);
}
