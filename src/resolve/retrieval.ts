import { unique } from '../common/collections.js';
import { TOKEN_KIND_NAMES, type TokenKind } from '../load/vocabulary/vocabulary.js';
import { layerWithout, mergeLayers, type Stack } from './layers.js';
import type { RuntimeNode } from './nodes.js';
import type { BrandConfig, Override } from './types.js';

/** Which of a request's tokens a language model may not see, and the voice that is left. Withholding beats releasing. */
export function retrievalOf(
  { layers, termSources, prohibitors, requirers }: Stack,
  overrides: readonly Override[],
): BrandConfig['retrieval'] {
  const members = TOKEN_KIND_NAMES.flatMap((kind) => layers[kind].flatMap(({ nodes }) => nodes));
  const tokens = unique([...members, ...termSources, ...prohibitors, ...requirers]).filter((node) => node.isToken());
  const has = ({ id }: RuntimeNode, wanted: Override['action']) =>
    overrides.some(({ action, policies }) => action === wanted && policies.includes(id));
  const withheld = tokens.filter(
    (node) => has(node, 'disable_retrieval') || (node.facts.hidden && !has(node, 'enable_retrieval')),
  );
  const released = tokens.filter((node) => node.facts.hidden && !withheld.includes(node));
  if (withheld.length + released.length === 0) return undefined;
  const shown = (kind: TokenKind): object =>
    mergeLayers(
      layers[kind].map((layer) => layerWithout(layer, kind, (node) => withheld.includes(node))),
      kind,
    );
  return {
    withheld: withheld.map(({ id }) => id),
    released: released.map(({ id }) => id),
    effective: { verbal: shown('verbal'), visual: shown('visual'), audio: shown('audio') },
  };
}
