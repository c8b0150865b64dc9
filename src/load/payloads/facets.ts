import { unique, type Json } from '../../common/collections.js';
import { closest, quote } from '../../common/text.js';
import { textsOf, valuesOf, type GraphNode, type StatedGraph } from '../nodes/nodes.js';
import { hasObjects, itemsIn, objectsIn, payloadsOf, scalarsIn } from '../nodes/payload.js';
import type { Statement } from '../read/statement.js';
import type { Condition } from '../../rules/scope/conditions.js';
import {
  NAMED_FACETS,
  WILDCARD,
  facetFor,
  facetKey,
  facetValue,
  isAudience,
  isKnownValue,
  isProse,
} from '../../rules/scope/facets.js';
import { isMatch } from '../../rules/scope/fit.js';
import { languageFit, tagOf } from '../../rules/scope/languages.js';
import { firmPlace, placeOf, regionFit, suggestRegion } from '../../rules/scope/regions.js';
import { brando, lastSegment } from '../vocabulary/namespaces.js';
import { namedByContext, type IndexedGraph } from './named-nodes.js';

/** A condition before it has its id. */
export type Stated = Omit<Condition, 'id'>;

export function facetValues(key: string, value: Json): string[] {
  // A persona may be a sentence, commas and all.
  const written = isAudience(key) ? [...scalarsIn(value), ...itemsIn(value)] : itemsIn(value);
  return unique(written.map((item) => facetValue(key, item))).filter(Boolean);
}

type FacetEntry = readonly [key: string, value: Json];

/**
 * The facet of each key among these. `market: enterprise` beside a real region is a facet of its own, and `region: EU`
 * beside `country: FR` has none, since the narrower says it all.
 */
export function facetsAmong(entries: readonly FacetEntry[]): (key: string) => string | undefined {
  const statedFor = (key: string) => entries.flatMap(([own, value]) => (own === key ? facetValues(key, value) : []));
  return (key) => {
    const facet = facetFor(key);
    const others = unique(entries.map(([other]) => other)).filter(
      (other) => other !== key && facetFor(other) === facet,
    );
    const known = others.map(statedFor).filter((values) => values.some((value) => isKnownValue(facet, value)));
    if (known.length === 0) return facet;
    const own = statedFor(key);
    if (own.includes(WILDCARD)) return undefined;
    if (!own.some((value) => isKnownValue(facet, value))) return key === facet ? undefined : key;
    const holds = (outer: string[], inner: string[]) =>
      inner.every((value) => isMatch((facet === 'region' ? regionFit : languageFit)(outer, value)));
    return known.some((values) => holds(own, values) && !holds(values, own)) ? undefined : facet;
  };
}

/** Reports the values of a region or a language that cannot be relied on. */
export function checkKnown(facet: string, value: Json, at: Statement, { fault }: StatedGraph): void {
  if (facet !== 'region' && facet !== 'language') return;
  for (const written of itemsIn(value)) {
    const code = facetValue(facet, written);
    if (code === WILDCARD || (facet === 'region' ? firmPlace(code) : tagOf(code))) continue;
    const meant = facet === 'region' && suggestRegion(code);
    fault(
      `unknown-${facet}`,
      at,
      `${quote(written)} ${placeOf(code) && facet === 'region' ? 'may be Namibia or North America' : `is no known ${facet === 'region' ? 'place' : facet}`}, so the restrictions here hold for every ${facet}`,
      meant
        ? `did you mean ${quote(meant)}?`
        : facet === 'region'
          ? 'list country codes, or use `EU`, `EEA` or a UN M49 area such as `419`'
          : 'use a BCP 47 tag, such as `pt-BR`',
    );
  }
}

/** Keys that describe a scope to its readers, and that no request would state. */
const DESCRIPTIVE = /^(?:@.*|(?:schema:)?(?:name|label|title|description|note|comment))$/;

/** What a context says of when it applies. The values of several payloads add up. */
export function facetsOf(context: GraphNode, graph: IndexedGraph): Stated[] {
  const conditions = new Map<string, Stated>();
  function add(facet: string, value: Json, more: Partial<Stated> = {}): void {
    const [before, own] = [conditions.get(facet), facetValues(facet, value)];
    if (own.length === 0 && !more.nodes?.length && !more.doubtful) return;
    const values = unique([...(before?.values ?? []), ...own]);
    if (values.includes(WILDCARD)) return void conditions.set(facet, { facet, values: [WILDCARD] });
    const isPlain = !more.nodes && !isAudience(facet) && facet !== 'region' && facet !== 'language';
    conditions.set(facet, {
      ...before,
      facet,
      values,
      ...more,
      ...(before?.nodes && more.nodes && { nodes: unique([...before.nodes, ...more.nodes]) }),
      ...(before?.named && more.named && { named: unique([...before.named, ...more.named]) }),
      ...(before?.toldBy && more.toldBy && { toldBy: before.toldBy.filter((one) => more.toldBy?.includes(one)) }),
      ...(isPlain && own.some(isProse) && { doubtful: true }),
    });
  }

  const lists = ['domainContext', 'appliesTo'].map((name) =>
    payloadsOf(context, brando(name)).map(({ payload, at }) => ({
      at,
      entries: Object.entries(payload).map(([written, value]) => [facetKey(written), value, written] as const),
    })),
  );
  const facetOf = facetsAmong(
    lists.flat().flatMap(({ entries }) => entries.map(([key, value]): FacetEntry => [key, value])),
  );
  for (const payloads of lists) {
    // Several objects under one property may be alternatives, so a key that one of them lacks rules nothing out.
    const isInAll = (key: string) =>
      payloads.every(({ entries }) => entries.some(([own]) => facetFor(own) === facetFor(key)));
    for (const { entries, at } of payloads) {
      for (const [key, value, written] of entries) {
        const named = namedByContext(key, value, at, graph);
        const facet = named?.facet ?? facetOf(key);
        if (!facet || DESCRIPTIVE.test(key)) continue;
        const isNamed = (NAMED_FACETS as readonly string[]).includes(facet);
        const isUnread = isNamed && hasObjects(value);
        const isDoubtful = isUnread || (!isInAll(key) && itemsIn(value).length > 0);
        add(facet, value, { ...named, ...(isDoubtful && { doubtful: true }) });
        checkKnown(facet, value, at, graph);
        const meant = !isNamed && key.length > 4 && closest(key, NAMED_FACETS, 1);
        if (meant)
          graph.fault(
            'near-miss',
            at,
            `${quote(written)} is not a facet that requests name`,
            `did you mean ${quote(meant)}?`,
          );
        if (isUnread || (isNamed && value !== null && !conditions.has(facet)))
          graph.fault('ignored-key', at, `${quote(written)} holds no value to match`, 'give a text or a list of texts');
      }
    }
  }
  add('persona', textsOf(context, brando('audiencePersona')));
  add('segment', textsOf(context, brando('audienceSegment')));
  const [prose] =
    conditions.size > 0 ? [] : valuesOf(context, brando('appliesTo')).filter((at) => objectsIn(at).length === 0);
  if (prose)
    graph.fault(
      'prose-scope',
      prose,
      `${quote(prose.value)} is no facet, so only a request that names ${quote(lastSegment(context.id))} gets its restrictions`,
      'write it as an object, such as `{"region": "EU"}`',
    );
  const [timed] = conditions.size > 0 || prose ? [] : valuesOf(context, brando('effectiveDuring'));
  if (timed)
    graph.fault(
      'prose-scope',
      timed,
      `a time is no facet, so only a request that names ${quote(lastSegment(context.id))} gets its restrictions`,
      'give it a `domainContext`, such as `{"channel": "*"}` for every request',
    );
  return [...conditions.values()];
}
