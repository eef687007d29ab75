// Signing in trades the token for a cookie that scripts cannot read. The token is never stored.

import { ApiError, request } from '../lib/api.js';
import { fill, h, toast } from '../lib/dom.js';
import { translator } from '../lib/i18n.js';

const t = translator({
  signIn: ['Sign in', 'サインイン'],
  token: ['Token', 'トークン'],
  where: ['It is http.token in the configuration, or else the file “token” in the state folder.', '設定ファイルの http.token、または状態フォルダー内のファイル「token」の内容です。'],
  wrong: ['That is not this adapter’s token.', 'トークンが正しくありません。'],
});

/** @param {string} token */
async function signIn(token) {
  try {
    await request('POST', '/session', { token });
  } catch (error) {
    throw error instanceof ApiError && error.status === 401 ? new Error(t('wrong')) : error;
  }
}

export async function signOut() {
  await request('DELETE', '/session');
  window.dispatchEvent(new Event('signingout')); // a telephone would otherwise outlast the reload
  location.reload(); // nothing stays on the page
}

/** Signs in if the address ends in #token=..., which it takes out of the history first. */
export async function signInByLink() {
  const token = new URLSearchParams(location.hash.slice(1)).get('token');
  if (!token) return false;
  history.replaceState(null, '', '#/lines');
  await signIn(token).catch(toast);
  return true;
}

/** @param {HTMLElement} root @param {() => void} done */
export function signInForm(root, done) {
  const token = h('input', { id: 'token', type: 'password', required: true, autocomplete: 'current-password' });
  const problem = h('p', { class: 'error', role: 'alert' });
  /** @param {Event} event */
  const onsubmit = (event) => {
    event.preventDefault();
    signIn(token.value.trim()).then(done, (error) => fill(problem, error.message));
  };
  fill(root, h('form', { id: 'sign-in', class: 'card stack', onsubmit },
    h('h1', null, t('signIn')),
    h('label', { for: 'token' }, t('token')), token,
    h('p', { class: 'muted' }, t('where')), problem,
    h('button', { class: 'primary' }, t('signIn'))));
  document.title = 'ata';
  token.focus();
}
