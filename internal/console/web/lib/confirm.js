// Asks before something that cannot be taken back.

import { h } from './dom.js';
import { translator } from './i18n.js';

const t = translator({ back: ['Go back', '戻る'] });

/** The second click of a double click must not land on a live button. */
const armAfter = 700;

/**
 * Opens a dialog with the focus on the harmless choice, so that a held Enter key refuses.
 * @param {string} question
 * @param {string} action the label of the button that agrees
 * @param {...(Node | string)} details
 * @returns {Promise<boolean>}
 */
export function confirmed(question, action, ...details) {
  if (document.getElementById('confirm')) return Promise.resolve(false);
  const agree = h('button', { id: 'confirm-yes', class: 'danger', value: 'yes', disabled: true }, action);
  const dialog = h('dialog', { id: 'confirm', 'aria-labelledby': 'confirm-question' },
    h('form', { method: 'dialog', class: 'stack' },
      h('h2', { id: 'confirm-question' }, question), details,
      h('div', { class: 'row' }, h('button', { id: 'confirm-no', autofocus: true }, t('back')), agree)));
  document.getElementById('view')?.append(dialog); // so that it goes with the view
  dialog.showModal();
  setTimeout(() => agree.removeAttribute('disabled'), armAfter);
  return new Promise((resolve) => dialog.addEventListener('close', () => {
    dialog.remove();
    resolve(dialog.returnValue === 'yes');
  }));
}
