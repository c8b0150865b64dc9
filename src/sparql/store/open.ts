import { lazyAsync } from '../../common/collections.js';
import type { Fill, Store } from './store.js';

export const LOCAL_STORES = ['n3', 'oxigraph'] as const;
export type LocalStore = (typeof LOCAL_STORES)[number];

export async function openStore(kind: LocalStore, fill: Fill, allowHosts: readonly string[]): Promise<Store> {
  return kind === 'oxigraph'
    ? (await import('./oxigraph.js')).openOxigraph(fill)
    : (await import('./n3.js')).openN3(fill, allowHosts);
}

/** A store that is opened at its first query, so that a run which only validates never loads a query engine. */
export function deferred(open: () => Promise<Store>): Store {
  let isOpen = false;
  const store = lazyAsync(open);
  return {
    async run(query) {
      isOpen = true;
      return (await store()).run(query);
    },
    close: async () => (isOpen ? (await store()).close() : undefined),
  };
}
