// The nodes of a cluster, as badges. Without a cluster there is nothing to see.

import { live } from '../../lib/api.js';
import { h, redraw } from '../../lib/dom.js';
import { t } from './words.js';

/** @param {import('../../lib/types.js').ClusterNode} node @param {string} self */
function nodeBadge(node, self) {
  const tone = node.up ? (node.leaving ? 'warn' : 'ok') : 'danger';
  const state = node.up ? t(node.leaving ? 'nodeLeaving' : 'nodeLines', { n: node.lines }) : t('down');
  return h('span', { class: `badge ${tone}`, 'data-node': node.name }, `${node.name}${node.name === self ? t('thisNode') : ''} · ${state}`);
}

export function nodeStrip() {
  const element = h('div', { id: 'nodes', class: 'row', role: 'status', 'aria-label': t('nodes') });
  return {
    element,
    update() {
      const { cluster } = live;
      redraw(element, cluster ?? null, () => cluster ? [
        h('span', { class: 'muted' }, t('nodes')),
        ...(cluster.nodes ?? []).map((node) => nodeBadge(node, cluster.node)),
        !cluster.connected && h('span', { class: 'badge danger' }, t('noEtcd')),
        cluster.unowned > 0 && h('span', { class: 'badge danger' }, t('unowned', { n: cluster.unowned })),
      ] : []);
    },
  };
}
