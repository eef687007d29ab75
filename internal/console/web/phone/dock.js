// The telephone in a corner, while some other view is open.

import { h, loadStyle } from '../lib/dom.js';
import { onPhone, phone, plugged, toggleHook, unplug } from './telephone.js';
import { callerText, condition, setText, soundProblem, t } from './words.js';

const name = h('a');
const state = h('div', { id: 'dock-state', role: 'status' });
const problem = h('p', { class: 'problem' });
const button = h('button', { id: 'dock-handset', onclick: () => (plugged() ? toggleHook() : unplug()) });
const dock = h('aside', { id: 'dock', hidden: true }, h('span', { class: 'lamp' }), h('div', { class: 'grow' }, name, state), button, problem);

function draw() {
  dock.hidden = !plugged() && phone.link !== 'replaced';
  dock.dataset.state = condition();
  dock.classList.toggle('bell', phone.bell);
  name.href = `#/phone/${encodeURIComponent(phone.port)}`;
  setText(name, `${t('title')} · ${phone.port}`);
  setText(state, [t(condition()), callerText(phone.caller)].filter(Boolean).join(' · '));
  setText(problem, soundProblem());
  setText(button, plugged() ? t(phone.lifted ? 'hangUp' : 'lift') : t('dismiss'));
  button.className = condition() === 'ringing' ? 'primary' : '';
}

loadStyle('phone/dock.css').then(() => document.body.append(dock));
window.addEventListener('languagechange', draw);
onPhone(draw);
