import { deepFreeze, unique } from '../common/collections.js';
import { TOKEN_KIND_NAMES } from '../load/vocabulary/vocabulary.js';
import type { BrandModel, NodeSet } from './brand-model.js';
import { Governance } from './governance.js';
import { mergeLayers, mergeVocabulary, stackUp, type Stack } from './layers.js';
import type { RuntimeNode } from './nodes.js';
import type { BrandConfig } from './types.js';

type ConfigVocabulary = BrandConfig['vocabulary'];

/** The tokens of some layers, one by one and merged. */
interface Voice {
  readonly tokens: Pick<BrandConfig, 'verbals' | 'visuals' | 'audios'>;
  readonly merged: BrandConfig['effective'];
}

/** What follows from the layers of a request alone, whatever its facets and time. */
export interface Composition {
  readonly stack: Stack;
  /** No loose policy is in it, so all its nodes are the brand's. */
  readonly isOwn: boolean;
  readonly voice: Voice;
  readonly effective: BrandConfig['effective'];
  readonly vocabulary: ConfigVocabulary;
  readonly governance: Governance;
}

const NO_STACK: Stack = {
  layers: { verbal: [], visual: [], audio: [] },
  termSources: [],
  prohibitors: [],
  resources: [],
  warnings: [],
};

export function emptyComposition(model: BrandModel): Composition {
  const effective = deepFreeze({ verbal: { approvedTerms: [], prohibitedTerms: [] }, visual: {}, audio: {} });
  const vocabulary = deepFreeze({ approved: [], prohibited: [], conflicts: [] });
  return {
    stack: NO_STACK,
    isOwn: true,
    voice: voiceOf(NO_STACK),
    effective,
    vocabulary,
    governance: new Governance(model),
  };
}

function voiceOf({ layers }: Stack): Voice {
  const { freeze } = Object;
  const [verbals, visuals, audios] = TOKEN_KIND_NAMES.map((kind) =>
    freeze(unique(layers[kind].flatMap((layer) => layer.tokens)).map(({ domain }) => domain)),
  );
  const [verbal, visual, audio] = TOKEN_KIND_NAMES.map((kind) => freeze(mergeLayers(layers[kind], kind)));
  return { tokens: { verbals, visuals, audios }, merged: { verbal, visual, audio } } as Voice;
}

/** The methods of arrays take a slow path on a frozen one. */
function appended<T>(before: readonly T[] = [], lists: readonly (readonly T[])[]): readonly T[] {
  let length = before.length;
  for (const list of lists) length += list.length;
  if (length === before.length) return before;
  const all = new Array<T>(length);
  let at = 0;
  for (; at < before.length; at += 1) all[at] = before[at] as T;
  for (const list of lists) for (const item of list) all[at++] = item;
  return Object.freeze(all);
}

/** Where the sources that are added share no term with any other, appending their terms is the same as merging. */
function termsOf(model: BrandModel, base: Composition, stack: Stack, isOwn: boolean) {
  const added = stack.termSources.slice(base.stack.termSources.length);
  const prohibiting = added.concat(stack.prohibitors.slice(base.stack.prohibitors.length));
  const shared = model.withSharedTerms();
  if (prohibiting.length > 0 && (!isOwn || prohibiting.some((source) => shared.has(source)))) {
    const vocabulary = mergeVocabulary(stack);
    const [approvedTerms, prohibitedTerms] = [vocabulary.approved, vocabulary.prohibited].map((terms) =>
      Object.freeze(terms.map(({ term }) => term)),
    );
    return { vocabulary, approvedTerms, prohibitedTerms };
  }
  const [{ verbal }, { approved, prohibited, conflicts }] = [base.effective, base.vocabulary];
  const [approving, banning] = [
    added.map((one) => one.lists().approved),
    prohibiting.map((one) => one.lists().prohibited),
  ];
  return {
    vocabulary:
      prohibiting.length === 0
        ? base.vocabulary
        : Object.freeze({
            approved: appended(
              approved,
              approving.map(({ entries }) => entries),
            ),
            prohibited: appended(
              prohibited,
              banning.map(({ entries }) => entries),
            ),
            conflicts,
          }),
    approvedTerms: appended(
      verbal.approvedTerms,
      approving.map(({ texts }) => texts),
    ),
    prohibitedTerms: appended(
      verbal.prohibitedTerms,
      banning.map(({ texts }) => texts),
    ),
  };
}

/** Lays what one more holder `brings` over a composition, and keeps each part that it does not change. */
export function compose(
  model: BrandModel,
  base: Composition,
  holder: RuntimeNode,
  set: NodeSet,
  brings: Stack,
): Composition {
  const stack = stackUp(base.stack, brings);
  const isOwn = base.isOwn && set === model;
  const voice = stack.layers === base.stack.layers ? base.voice : voiceOf(stack);
  const { vocabulary, approvedTerms, prohibitedTerms } = termsOf(model, base, stack, isOwn);
  const { merged } = voice;
  const verbal = Object.freeze(Object.assign({}, merged.verbal, { approvedTerms, prohibitedTerms }));
  return {
    stack,
    isOwn,
    voice,
    vocabulary,
    effective: Object.freeze({ verbal, visual: merged.visual, audio: merged.audio }),
    governance: base.governance.with(holder, set),
  };
}
