import { textOfRule } from '../rules/text/terms.js';
import { LRUCache } from 'lru-cache';
import { deepFreeze, unique } from '../common/collections.js';
import { TOKEN_KIND_NAMES } from '../load/vocabulary/vocabulary.js';
import { mergeLayers, mergeVocabulary, type Stack } from './layers.js';
import type { BrandConfig } from './types.js';

type ConfigVocabulary = BrandConfig['vocabulary'];
type Composition = Pick<BrandConfig, 'verbals' | 'visuals' | 'audios' | 'effective' | 'vocabulary'>;

/** The tokens of a request's layers, one by one and merged. */
export function compose({ layers }: Stack, vocabulary: ConfigVocabulary): Composition {
  const [verbals, visuals, audios] = TOKEN_KIND_NAMES.map((kind) =>
    unique(layers[kind].flatMap(({ tokens }) => tokens)).map(({ domain }) => domain),
  );
  const [verbal, visual, audio] = TOKEN_KIND_NAMES.map((kind) => mergeLayers(layers[kind], kind));
  const [approvedTerms, prohibitedTerms] = [vocabulary.approved, vocabulary.prohibited].map((terms) =>
    terms.map(textOfRule),
  );
  const effective = { verbal: { ...verbal, approvedTerms, prohibitedTerms }, visual, audio };
  return deepFreeze({ verbals, visuals, audios, effective, vocabulary }) as Composition;
}

/** What a cache holds is weighed in terms. The 100 stand for all that an entry holds beside its terms. */
export const weightOf = ({ approved, prohibited }: ConfigVocabulary) => 100 + approved.length + prohibited.length;
export const MAX_WEIGHT = 1_000_000;

export type VocabularyOf = (stack: Stack) => ConfigVocabulary;

/**
 * Merges the terms of a stack, for one revision. Requests with the same sources of terms get the same object, by which
 * the text check finds the matcher that it has compiled. Without that, checks against 1,000 terms take 6 times as long.
 */
export function vocabularyMerger(): VocabularyOf {
  const known = new LRUCache<string, ConfigVocabulary>({ maxSize: MAX_WEIGHT, sizeCalculation: weightOf });
  return (stack) => {
    const key = JSON.stringify([stack.termSources, stack.prohibitors].map((nodes) => nodes.map(({ id }) => id)));
    let vocabulary = known.get(key);
    if (!vocabulary) known.set(key, (vocabulary = mergeVocabulary(stack)));
    return vocabulary;
  };
}
