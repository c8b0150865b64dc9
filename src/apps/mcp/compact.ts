import { groupBy } from '../../common/collections.js';
import { detailsOf } from '../../rules/text/terms.js';
import type { BrandConfig } from '../../resolve/types.js';
import type { ToolReply } from './replies.js';

const REPEATED = /^(?:(?:approved|prohibited|categoryApproved|categoryProhibited)Terms|asWritten)$/;

function withoutTerms<Node extends object>(node: Node): Partial<Node> {
  return Object.fromEntries(Object.entries(node).filter(([key]) => !REPEATED.test(key))) as Partial<Node>;
}

export function byName(tokens: BrandConfig['verbals' | 'visuals' | 'audios']): object[] {
  return tokens.map(({ id, name, location, retrievableInLLM }) => ({ id, name, location, retrievableInLLM }));
}

export const TOKENS_OMITTED = "each token's own values, which are merged in `effective`";

type VocabularyTerms = BrandConfig['vocabulary']['prohibited'];

const fileOf = (location: string) => location.replace(/:\d+$/, '');
const lineOf = (location = '') => Number(/\d+$/.exec(location)?.[0]);

/** For each source of these terms: the place of the first in its file and, where they have several lines, the last line. */
function spanOf(group: VocabularyTerms): object {
  const spans = (group[0]?.locations ?? []).map((location, index) => {
    const lines = group.map(({ locations }) => lineOf(locations[index])).sort((a, b) => a - b);
    return { file: fileOf(location), first: lines[0], last: lines.at(-1) };
  });
  return {
    locations: spans.map(({ file, first }) => `${file}:${first}`),
    ...(spans.some(({ first, last }) => first !== last) && { lastLines: spans.map(({ last }) => last) }),
  };
}

/** Most of a long vocabulary is its sources, repeated for each term. Those of mandatory policies come first. */
function bySource(terms: VocabularyTerms, mandatory: ReadonlySet<string>): object[] {
  const rank = (sources: readonly string[] = []) => Number(!sources.some((source) => mandatory.has(source)));
  return [...groupBy(terms, ({ sources, locations }) => [...sources, ...locations.map(fileOf)].join(' ')).values()]
    .map((group) => ({
      sources: group[0]?.sources,
      ...spanOf(group),
      terms: group.map((entry) => {
        const details = detailsOf(entry);
        return details ? { term: entry.term, ...details } : entry.term;
      }),
    }))
    .sort((a, b) => rank(a.sources) - rank(b.sources));
}

/** Ever shorter forms of a model's view of a resolution. Each still has every rule. */
export function compactForms(config: BrandConfig, prompt: string): ToolReply[] {
  const { policies, vocabulary, effective, retrieval, explanation } = config;
  const mandatory = new Set(policies.filter(({ enforcedAs }) => enforcedAs === 'mandatory').map(({ id }) => id));
  const compact = {
    ...config,
    brand: withoutTerms(config.brand),
    context: config.context && withoutTerms(config.context),
    categories: config.categories.map(withoutTerms),
    broaderCategories: config.broaderCategories.map(withoutTerms),
    campaigns: config.campaigns.map(withoutTerms),
    policies: policies.map(withoutTerms),
    verbals: byName(config.verbals),
    visuals: byName(config.visuals),
    audios: byName(config.audios),
    effective: { ...effective, verbal: withoutTerms(effective.verbal) },
    vocabulary: {
      prohibited: bySource(vocabulary.prohibited, mandatory),
      approved: bySource(vocabulary.approved, mandatory),
      conflicts: vocabulary.conflicts,
    },
    retrieval: retrieval && { withheld: retrieval.withheld, released: retrieval.released },
    explanation: { inDoubt: explanation.inDoubt },
    omitted: [
      "each node's own terms, which are in `vocabulary`, grouped by source",
      "each term's own line, which lies between its group's `locations` and `lastLines`",
      TOKENS_OMITTED,
      'why other contexts and policies do not apply',
    ],
  };
  return [
    { ...compact, prompt },
    { ...compact, omitted: [...compact.omitted, '`prompt`, which repeats the other fields'] },
  ];
}
