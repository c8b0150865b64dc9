import { append, groupBy, isObject, memoize, type Json } from '../../common/collections.js';
import { quote } from '../../common/text.js';
import { valuesOf, type GraphNode, type StatedGraph } from '../nodes/nodes.js';
import { payloadsOf, scalarsIn } from '../nodes/payload.js';
import { isJsonObject, isListKind, splitList } from '../read/lists.js';
import { partFinder } from '../read/places.js';
import { valueKey, withRestated, type Statement, type Value } from '../read/statement.js';
import { withDetails } from '../read/terms.js';
import { judgeContext, restricts } from '../../rules/selection/contexts.js';
import { commonRequests } from '../../rules/selection/overlap.js';
import { choose } from '../../rules/selection/selection.js';
import { termKey } from '../../rules/text/fold.js';
import { cancels } from '../../rules/text/kinds/term.js';
import { Matcher } from '../../rules/text/matcher.js';
import { detailsOf, termInText, type TermRule } from '../../rules/text/terms.js';
import { brando, lastSegment } from '../vocabulary/namespaces.js';
import { nearMiss } from '../vocabulary/suggest.js';
import { TOKEN_KINDS, type Property } from '../vocabulary/vocabulary.js';
import type { Facts } from './facts.js';

/** The terms that one node states, each with its position. */
export interface OwnTerms {
  readonly approved: readonly Statement[];
  readonly prohibited: readonly Statement[];
}

/** A campaign's verbal properties by name, each value with its place in the payload. */
export type CampaignOverrides = ReadonlyMap<string, readonly Statement[]>;

export function ownTerms(node: GraphNode, overrides: CampaignOverrides | undefined): OwnTerms {
  const terms = (name: string, ofCategory: string) => [
    ...valuesOf(node, brando(name)),
    ...valuesOf(node, brando(ofCategory)),
    ...(overrides?.get(name) ?? []),
  ];
  return {
    approved: terms('approvedTerms', 'categoryApprovedTerms'),
    prohibited: terms('prohibitedTerms', 'categoryProhibitedTerms').flatMap(withRestated),
  };
}

export function ruleOfTerm({ value, language, details }: Statement): TermRule {
  return { term: termInText(value, details), ...detailsOf({ ...details, language }) };
}

/** What a campaign can override. */
export const isVerbal = (property: Property | undefined) => property?.domains.includes(TOKEN_KINDS.verbal.class);

export function overridesOf(campaign: GraphNode, { vocabulary, fault }: StatedGraph): CampaignOverrides {
  const overrides = new Map<string, Statement[]>();

  function add(key: string, value: Json, at: Statement, offsetOf: (part: string) => number): void {
    // Steps past the key, so that a term is not taken for the same word under an earlier one.
    offsetOf(key);
    const name = lastSegment(key);
    const property = vocabulary.properties.named(name.replace(/^category(?=Approved|Prohibited)/, ''));
    if (property && isVerbal(property)) {
      const items = Array.isArray(value) ? value.flat() : [value];
      const texts = items.flatMap((item) => (isObject(item) ? JSON.stringify(item) : scalarsIn(item)));
      const isList = isListKind(property.kind);
      for (const item of isList ? texts.flatMap((text) => splitList(text, property.kind, items.length === 1)) : texts) {
        let statement: Statement = { ...at, value: item, offset: offsetOf(item) };
        if (property.name === 'prohibitedTerms')
          statement = withDetails(statement, (message, help) => fault('ignored-key', at, message, help));
        if (isList && !statement.details?.kind && isJsonObject(statement.value))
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
      for (const [innerKey, inner] of Object.entries(value)) add(innerKey, inner, at, offsetOf);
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

  for (const { payload, at } of payloadsOf(campaign, brando('temporaryOverrides'))) {
    const offsetOf = partFinder(at.value, at);
    for (const [key, value] of Object.entries(payload)) add(key, value, at, offsetOf);
  }
  return overrides;
}

export interface Conflict {
  readonly brand: string;
  readonly term: string;
  readonly approvedBy: string;
  readonly prohibitedBy: string;
  readonly at: Statement;
  /** The prohibited term, where that is only a part of the approved one, so that an exception would allow it. */
  readonly part?: TermRule;
}

/** A term, and the node that states it. */
interface NodeTerm {
  readonly source: GraphNode;
  readonly stated: Statement;
}

function termsIn(nodes: Iterable<GraphNode>, termsOf: (node: GraphNode) => OwnTerms) {
  const all = [...new Set(nodes)];
  const listed = (list: keyof OwnTerms) =>
    all.flatMap((source) => termsOf(source)[list].map((stated): NodeTerm => ({ source, stated })));
  return { approved: listed('approved'), prohibited: listed('prohibited') };
}

/** Each approved term in which a prohibited one is found, with the node that prohibits that. */
function* clashes(approved: readonly NodeTerm[], prohibited: readonly NodeTerm[]) {
  if (approved.length === 0 || prohibited.length === 0) return;
  const rules = prohibited.map(({ stated }) => ruleOfTerm(stated));
  const matcher = new Matcher(rules);
  for (const { source, stated } of approved) {
    const met = new Set<GraphNode>();
    for (const { rule, start, end } of matcher.find(stated.value)) {
      const other = (prohibited[rule] as NodeTerm).source;
      if (met.has(other)) continue;
      met.add(other);
      const found = rules[rule] as TermRule;
      const isPart = end - start < stated.value.length && (found.kind || !cancels(stated.value, found.term));
      yield { source, stated, other, part: isPart ? found : undefined };
    }
  }
}

/** The clashes that a request to this brand can meet. `layers` gives the term sources of the brand and of each part of it. */
export function conflictsOf(
  brand: GraphNode,
  layers: ReadonlyMap<Facts, readonly GraphNode[]>,
  termsOf: (node: GraphNode) => OwnTerms,
): Conflict[] {
  const usedBy = new Map<GraphNode, Facts[]>();
  for (const [layer, sources] of layers) for (const source of sources) append(usedBy, source, layer);

  // A context's approved terms hold only while it gives the voice, and its prohibited ones wherever it applies.
  const isOverruled = memoize((voice: Facts) =>
    memoize((other: Facts) =>
      commonRequests(voice, other, brand.id).some((request) => {
        const [own, its] = [judgeContext(voice, request), judgeContext(other, request)];
        const rivals = other.voices?.includes('verbal') ? [own, its] : [own];
        return restricts(its) && choose(rivals, request.at).best.includes(own);
      }),
    ),
  );
  const areBoth = (name: string, ...pair: Facts[]) => pair.every(({ classes }) => classes.includes(brando(name)));
  const areAlternatives = (a: Facts, b: Facts) =>
    a !== b &&
    ((areBoth('BrandedCategory', a, b) && !a.within?.includes(b.id) && !b.statedWithin?.includes(a.id)) ||
      (areBoth('Context', a, b) && !isOverruled(a)(b)));
  const conflicts: Conflict[] = [];
  const { approved, prohibited } = termsIn(usedBy.keys(), termsOf);
  for (const { source, stated: at, other, part } of clashes(approved, prohibited)) {
    // What a brand inherits of an ancestor's contexts and categories approves nothing.
    const approving = usedBy.get(source)?.filter(({ inheritedFrom }) => !inheritedFrom);
    if (approving?.every((user) => usedBy.get(other)?.every((its) => areAlternatives(user, its)))) continue;
    conflicts.push({ brand: brand.id, term: at.value, approvedBy: source.id, prohibitedBy: other.id, at, part });
  }
  return conflicts;
}

/**
 * For each node, the approved terms that it withdraws. Queries join on these, since SPARQL cannot run the matcher.
 * Unrelated brands are compared only where they write the same term, or the number would grow with their square.
 */
export function withdrawalsOf(
  nodes: ReadonlyMap<string, GraphNode>,
  facts: ReadonlyMap<string, Facts>,
  termsOf: (node: GraphNode) => OwnTerms,
): Map<string, Value[]> {
  const withdrawals = new Map<string, Map<string, Value>>();
  function compare(approved: readonly NodeTerm[], prohibited: readonly NodeTerm[] = []): void {
    const spellings = new Map(approved.map((term) => [valueKey(term.stated), term]));
    for (const { stated, other } of clashes([...spellings.values()], prohibited))
      withdrawals.set(other.id, (withdrawals.get(other.id) ?? new Map<string, Value>()).set(valueKey(stated), stated));
  }
  const reachedBy = (holders: readonly Facts[]) =>
    termsIn(
      holders
        .flatMap(({ id, reaches = [], termSources = [] }) => [id, ...reaches, ...termSources])
        .flatMap((id) => nodes.get(id) ?? []),
      termsOf,
    );
  for (const brand of facts.values()) {
    if (!brand.contexts) continue;
    const { approved, prohibited } = reachedBy([brand]);
    compare(approved, prohibited);
  }
  // A policy that nothing links to can meet any brand.
  const [all, loose] = [termsIn(nodes.values(), termsOf), reachedBy([...facts.values()].filter((one) => one.loose))];
  if (loose.prohibited.length > 0) compare(all.approved, loose.prohibited);
  compare(loose.approved, all.prohibited);
  const byKey = (terms: readonly NodeTerm[]) => groupBy(terms, ({ stated }) => termKey(stated.value));
  const prohibitedByKey = byKey(all.prohibited);
  for (const [key, approved] of byKey(all.approved))
    if (prohibitedByKey.has(key)) compare(approved, prohibitedByKey.get(key));
  return new Map([...withdrawals].map(([id, terms]) => [id, [...terms.values()]]));
}
