import { append, isObject, memoize, unique, type Json } from '../../common/collections.js';
import { quote } from '../../common/text.js';
import { is, valuesOf, type GraphNode, type StatedGraph } from '../nodes/nodes.js';
import { payloadsOf, scalarsIn } from '../nodes/payload.js';
import { isJsonObject, isListKind, splitList } from '../read/lists.js';
import { valueKey, type Statement, type Value } from '../read/statement.js';
import { withDetails } from '../read/terms.js';
import { judgeContext, restricts, type Judged } from '../../rules/selection/contexts.js';
import { commonRequests } from '../../rules/selection/overlap.js';
import { choose } from '../../rules/selection/selection.js';
import { detailsOf, termKey, withdraws, type TermRule } from '../../rules/text/terms.js';
import { brando, lastSegment } from '../vocabulary/namespaces.js';
import { nearMiss } from '../vocabulary/suggest.js';
import { TOKEN_KINDS, type Property } from '../vocabulary/vocabulary.js';
import type { Facts } from './facts.js';

/** The terms that one node states, each with its position. */
export interface OwnTerms {
  readonly approved: readonly Statement[];
  readonly prohibited: readonly Statement[];
}

/** A campaign's verbal properties by name, each value placed at the payload that holds it. */
export type CampaignOverrides = ReadonlyMap<string, readonly Statement[]>;

export function ownTerms(node: GraphNode, overrides: CampaignOverrides | undefined): OwnTerms {
  const terms = (name: string, ofCategory: string) => [
    ...valuesOf(node, brando(name)),
    ...valuesOf(node, brando(ofCategory)),
    ...(overrides?.get(name) ?? []),
  ];
  return {
    approved: terms('approvedTerms', 'categoryApprovedTerms'),
    prohibited: terms('prohibitedTerms', 'categoryProhibitedTerms'),
  };
}

export function ruleOfTerm({ value, language, details }: Statement): TermRule {
  return { term: value, ...detailsOf({ ...details, language }) };
}

/** What a campaign can override. */
export const isVerbal = (property: Property | undefined) => property?.domains.includes(TOKEN_KINDS.verbal.class);

export function overridesOf(campaign: GraphNode, { vocabulary, fault }: StatedGraph): CampaignOverrides {
  const overrides = new Map<string, Statement[]>();

  function add(key: string, value: Json, at: Statement): void {
    const name = lastSegment(key);
    const property = vocabulary.properties.named(name.replace(/^category(?=Approved|Prohibited)/, ''));
    if (property && isVerbal(property)) {
      const items = Array.isArray(value) ? value.flat() : [value];
      const texts = items.flatMap((item) => (isObject(item) ? JSON.stringify(item) : scalarsIn(item)));
      const isList = isListKind(property.kind);
      for (const item of isList ? texts.flatMap((text) => splitList(text, property.kind, items.length === 1)) : texts) {
        let statement: Statement = { ...at, value: item };
        if (property.name === 'prohibitedTerms')
          statement = withDetails(statement, (message, help) => fault('ignored-key', at, message, help));
        if (isList && isJsonObject(statement.value))
          fault(
            'object-for-text',
            at,
            `${quote(key)} in \`temporaryOverrides\` holds an object, not terms`,
            'write a list of texts',
          );
        append(overrides, property.name, statement);
      }
    } else if (isObject(value) && !/remove|lift|allow/i.test(key)) {
      // Authors group them, as in `{"verbal": {…}}`.
      for (const [innerKey, inner] of Object.entries(value)) add(innerKey, inner, at);
    } else {
      const meant = nearMiss(name, vocabulary.properties);
      if (isVerbal(meant))
        fault(
          'near-miss',
          at,
          `${quote(key)} in \`temporaryOverrides\` is not a Brando term, so it is not applied`,
          `did you mean ${quote(meant?.name ?? '')}?`,
        );
      else
        fault(
          'ignored-key',
          at,
          `${quote(key)} in \`temporaryOverrides\` is not a verbal property, so it is not applied`,
          'use `toneOfVoice`, `keyMessages`, `prohibitedTerms` and the like',
        );
    }
  }

  for (const { payload, at } of payloadsOf(campaign, brando('temporaryOverrides')))
    for (const [key, value] of Object.entries(payload)) add(key, value, at);
  return overrides;
}

export interface Conflict {
  readonly brand: string;
  readonly term: string;
  readonly approvedBy: string;
  readonly prohibitedBy: string;
  readonly at: Statement;
  /** The prohibited term, where that is only a part of the approved one, which then stays approved. */
  readonly part?: TermRule;
}

/** The clashes that a request to this brand can meet. `layers` gives the term sources of the brand and of each part of it. */
export function conflictsOf(
  brand: GraphNode,
  layers: ReadonlyMap<GraphNode, readonly GraphNode[]>,
  termsOf: (node: GraphNode) => OwnTerms,
  factsOf: (node: GraphNode) => Facts,
): Conflict[] {
  const usedBy = new Map<GraphNode, GraphNode[]>();
  for (const [layer, sources] of layers) for (const source of sources) append(usedBy, source, layer);
  const prohibitions = new Map<string, { source: GraphNode; stated: Statement }[]>();
  for (const source of usedBy.keys())
    for (const stated of termsOf(source).prohibited) append(prohibitions, termKey(stated.value), { source, stated });

  const lengths = new Set([...prohibitions.keys()].map(({ length }) => length));

  // A context's approved terms hold only while it is selected, and its prohibited ones wherever it applies.
  const isOverruled = memoize((voice: GraphNode) =>
    memoize((other: GraphNode) => {
      const pair = [factsOf(voice), factsOf(other)] as const;
      return commonRequests(...pair, brand.id).some((request) => {
        const judged = pair.map((context) => judgeContext(context, request));
        return restricts(judged[1] as Judged) && choose(judged, request.at).best.includes(judged[0] as Judged<Facts>);
      });
    }),
  );
  const areAlternatives = (a: GraphNode, b: GraphNode) =>
    a !== b &&
    ((is(a, 'BrandedCategory') && is(b, 'BrandedCategory')) ||
      (is(a, 'Context') && is(b, 'Context') && !isOverruled(a)(b)));
  const conflicts: Conflict[] = [];
  for (const [source, users] of usedBy) {
    for (const at of termsOf(source).approved) {
      const key = termKey(at.value);
      const met = new Set<GraphNode>();
      for (const phrase of phrasesIn(key, lengths)) {
        for (const { source: other, stated } of prohibitions.get(phrase) ?? []) {
          const rule = ruleOfTerm(stated);
          const isWhole = phrase === key;
          if (isWhole ? met.has(other) || !withdraws(rule, at.value) : !isCaughtIn(at.value, rule)) continue;
          if (users.every((user) => usedBy.get(other)?.every((otherUser) => areAlternatives(user, otherUser))))
            continue;
          if (isWhole) met.add(other);
          const conflict = { brand: brand.id, term: at.value, approvedBy: source.id, prohibitedBy: other.id, at };
          conflicts.push(isWhole ? conflict : { ...conflict, part: rule });
        }
      }
    }
  }
  return conflicts;
}

const MAX_WORDS = 12;

/** A phrase, and each shorter run of its words that has one of these lengths. */
function phrasesIn(key: string, lengths: ReadonlySet<number>): string[] {
  const phrases = [key];
  const starts = [0];
  for (let at = key.indexOf(' '); at >= 0; at = key.indexOf(' ', at + 1)) starts.push(at + 1);
  for (const start of starts.length > MAX_WORDS ? [] : starts) {
    for (const end of [...starts, key.length + 1]) {
      const length = end - 1 - start;
      if (length < key.length && lengths.has(length)) phrases.push(key.slice(start, end - 1));
    }
  }
  return phrases;
}

function isCaughtIn(phrase: string, { term, except = [], matchCase }: TermRule): boolean {
  const key = ` ${termKey(phrase)} `;
  return !except.some((allowed) => key.includes(` ${termKey(allowed)} `)) && (!matchCase || phrase.includes(term));
}

/**
 * For each node, the approved terms, as written anywhere in the graph, that it prohibits. Queries join on these, since
 * stores differ in how they fold the case of letters beyond ASCII.
 */
export function withdrawalsOf(
  nodes: readonly GraphNode[],
  termsOf: (node: GraphNode) => OwnTerms,
): Map<string, Value[]> {
  const spellings = new Map<string, Value[]>();
  for (const node of nodes) {
    for (const term of termsOf(node).approved) {
      const key = termKey(term.value);
      if (!spellings.get(key)?.some((known) => valueKey(known) === valueKey(term))) append(spellings, key, term);
    }
  }
  const withdrawals = new Map<string, Value[]>();
  for (const node of nodes) {
    const withdrawn = termsOf(node).prohibited.flatMap(
      (stated) =>
        spellings.get(termKey(stated.value))?.filter(({ value }) => withdraws(ruleOfTerm(stated), value)) ?? [],
    );
    if (withdrawn.length > 0) withdrawals.set(node.id, unique(withdrawn));
  }
  return withdrawals;
}
