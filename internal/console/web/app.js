// The console's shell: sign-in, the header, and the view that the address names.

import { ApiError, connect, disconnect, onStatus } from './lib/api.js';
import { fill, h, loadStyle } from './lib/dom.js';
import { language, translator } from './lib/i18n.js';
import { alarmBanner, quakeBanner } from './shell/banners.js';
import { drawHeader, sections } from './shell/header.js';
import { signInByLink, signInForm } from './shell/signin.js';

/**
 * A module in views/. `params` are the parts of the address after the view's name.
 * @typedef {{title: string | (() => string), mount: (root: HTMLElement, params: string[]) => (() => void) | void}} View
 */

const t = translator({
  offline: ['The adapter cannot be reached. What you see may be out of date. Trying again…', 'アダプターに接続できません。表示は古い可能性があります。再接続しています…'],
  broken: ['This view could not be loaded.', 'この画面を読み込めませんでした。'],
});

const main = /** @type {HTMLElement} */ (document.getElementById('view'));
const banners = /** @type {HTMLElement} */ (document.getElementById('banners'));
const offline = h('div', { id: 'offline', class: 'banner', role: 'alert', hidden: true });
let signedIn = false;
let visits = 0;
/** @type {(() => void) | void} */
let unmount;

async function show() {
  const visit = ++visits;
  const [wanted, ...params] = location.hash.split('/').slice(1).map(decode);
  const name = sections.has(wanted) ? wanted : 'lines';
  document.documentElement.lang = language();
  offline.textContent = t('offline');
  drawHeader(signedIn ? name : null);
  const view = signedIn ? await load(name) : null;
  if (visit !== visits) return;
  unmount?.();
  const root = h('div', { class: `view-${name}` });
  fill(main, root);
  if (view) document.title = `${typeof view.title === 'function' ? view.title() : view.title} · ata`;
  unmount = view ? view.mount(root, params) : signInForm(root, start);
}

/** @param {string} part */
function decode(part) {
  try {
    return decodeURIComponent(part);
  } catch {
    return part;
  }
}

/** @param {string} name @returns {Promise<View>} */
async function load(name) {
  try {
    return (await Promise.all([import(`./views/${name}.js`), loadStyle(`views/${name}.css`)]))[0];
  } catch (error) {
    console.error(error);
    return { title: name, mount: (root) => fill(root, h('p', { class: 'empty' }, t('broken'))) };
  }
}

/** @param {boolean} lost */
function showOffline(lost) {
  offline.hidden = !lost;
  document.body.classList.toggle('offline', lost);
}

async function start() {
  try {
    await connect();
    signedIn = true;
    // A telephone that was plugged in before a reload comes back, whichever view is open.
    if (sessionStorage.getItem('telephone')) import('./phone/dock.js');
  } catch (error) {
    if (!(error instanceof ApiError && error.status === 401)) {
      showOffline(true);
      setTimeout(start, 2000);
      return;
    }
  }
  showOffline(false);
  await show();
}

window.addEventListener('signedout', () => {
  if (!signedIn) return;
  signedIn = false;
  disconnect();
  showOffline(false);
  show();
});
window.addEventListener('hashchange', async () => {
  if (await signInByLink()) return start();
  await show();
  window.scrollTo(0, 0);
  if (signedIn) main.focus({ preventScroll: true });
});
window.addEventListener('languagechange', show);

offline.textContent = t('offline');
quakeBanner(banners);
alarmBanner(banners);
banners.append(offline);
onStatus((state) => showOffline(signedIn && !state.connected));
signInByLink().then(start);
